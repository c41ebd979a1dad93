"""Real servers on loopback, started for a test."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

USER, PASSWORD = "portal_user", "pa55-w0rd-x"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def program(name, *folders):
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), os.environ["PATH"]]))
    return found or pytest.skip(f"no {name} here")


@contextmanager
def serving(command, port, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if not probe.connect_ex(("127.0.0.1", port)):
                        break
                assert process.poll() is None, command
                time.sleep(0.05)
            yield
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                # vsftpd can miss the signal while a session is ending.
                process.kill()


@contextmanager
def ftp_server(folder, port=0, handler=FTPHandler):
    class Handler(handler):
        authorizer, auth_failed_timeout = DummyAuthorizer(), 0

    Handler.authorizer.add_user(USER, PASSWORD, str(folder))
    server, is_over = FTPServer(("127.0.0.1", port), Handler, IOLoop()), threading.Event()

    def serve():
        while not is_over.is_set():
            server.ioloop.loop(0.01, blocking=False)
        server.close_all()

    (thread := threading.Thread(target=serve)).start()
    try:
        yield server.address[1]
    finally:
        is_over.set()
        thread.join()


@contextmanager
def vsftpd(folder, home):
    """Anonymous FTPS with vsftpd's own defaults for TLS. `home` has its `cert` and `key`."""
    command, port = program("vsftpd", "/usr/sbin"), free_port()
    (home / "vsftpd.conf").write_text(
        f"listen=YES\nlisten_address=127.0.0.1\nlisten_port={port}\nbackground=NO\n"
        f"run_as_launching_user=YES\nseccomp_sandbox=NO\nanonymous_enable=YES\n"
        f"anon_root={folder}\nssl_enable=YES\nallow_anon_ssl=YES\nforce_anon_data_ssl=YES\n"
        f"rsa_cert_file={home}/cert\nrsa_private_key_file={home}/key\n"
    )
    with serving([command, home / "vsftpd.conf"], port):
        yield port


@contextmanager
def sftp_server(home):
    """OpenSSH for this user. Yields its port, and leaves `key` and `known_hosts` in `home`."""
    sshd, port = program("sshd", "/usr/sbin"), free_port()
    for name in ("host", "key"):
        subprocess.run(["ssh-keygen", "-qt", "ed25519", "-N", "", "-f", home / name], check=True)
    (home / "known_hosts").write_text(f"[127.0.0.1]:{port} {(home / 'host.pub').read_text()}")
    (home / "sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {home}/host\nPidFile none\nStrictModes no\n"
        f"AuthorizedKeysFile {home}/key.pub\nAllowUsers {getpass.getuser()}\nUsePAM yes\n"
        "PasswordAuthentication no\nForceCommand internal-sftp\nSubsystem sftp internal-sftp\n"
    )
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)
    with serving([sshd, "-D", "-f", home / "sshd_config"], port):
        yield port


@contextmanager
def postgres_server():
    """Yields its address. It refuses to run as root."""
    initdb = Path(program("initdb", *Path("/usr/lib/postgresql").glob("*/bin")))
    port, owner = free_port(), {"user": "nobody"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        (home / "password").write_text(PASSWORD)
        if owner:
            shutil.chown(home, **owner)
        options = {"cwd": home, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **owner}
        making = [
            "-U",
            USER,
            "--pwfile=password",
            "-A",
            "scram-sha-256",
            "-E",
            "utf8",
            "-N",
            "data",
        ]
        subprocess.run([initdb, "--no-locale", *making], check=True, **options)
        control = [initdb.with_name("pg_ctl"), "-D", "data", "-w"]
        flags = f"-p {port} -h 127.0.0.1 -k {home} -F"
        subprocess.run([*control, "-o", flags, "start"], check=True, **options)
        try:
            yield f"postgresql://{USER}:{PASSWORD}@127.0.0.1:{port}/postgres"
        finally:
            subprocess.run([*control, "-m", "immediate", "stop"], check=True, **options)
