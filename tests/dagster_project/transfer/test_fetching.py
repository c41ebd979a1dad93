import getpass
import logging
import os
import subprocess

import pytest
from pyftpdlib.handlers import FTPHandler, TLS_FTPHandler

from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.transfer.fetching import fetch_failures, fetch_files
from tests.servers import PASSWORD, USER, free_port, ftp_server, sftp_server, vsftpd
from tests.workspaces import source, write_settings

LOGIN = {"user_env": "PORTAL_USER", "password_env": "PORTAL_PASSWORD"}


@pytest.fixture(autouse=True)
def login(monkeypatch):
    monkeypatch.setenv("PORTAL_USER", USER)
    monkeypatch.setenv("PORTAL_PASSWORD", PASSWORD)
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")


@pytest.fixture
def exports(tmp_path):
    (folder := tmp_path / "server" / "exports").mkdir(parents=True)
    for name in ("may.csv", "notes.txt", "june.csv.part"):
        (folder / name).write_text(name)
    return folder


def fetched(workspace, **remote):
    """The inbox's files with their text, and the failures."""
    own = source(["ac_power"], files="inbox/*.csv*", remote=remote)
    inbox = write_settings(workspace, "roof", own) / "inbox"
    plants = load_plants(workspace)
    fetch_files(workspace, plants)
    failures = " ".join(fetch_failures(workspace, plants).values())
    assert PASSWORD not in failures + plants[0].to_json() and USER not in failures
    return {path.name: path.read_text() for path in inbox.iterdir()}, failures


def follows_the_folder(workspace, write, **remote):
    assert fetched(workspace, **remote) == ({"may.csv": "may.csv"}, "")
    # A file that was taken out of the inbox stays out, until it changes.
    (workspace.plants / "roof/inbox/may.csv").unlink()
    write("júly 1.csv", "new")
    assert fetched(workspace, **remote) == ({"júly 1.csv": "new"}, "")
    write("may.csv", "corrected may")
    assert fetched(workspace, **remote)[0]["may.csv"] == "corrected may"
    assert "could not be fetched" in fetched(workspace, **remote | {"url": remote["url"] + "x"})[1]


def test_ftp(workspace, exports):
    with ftp_server(exports.parent) as port:
        url = f"ftp://127.0.0.1:{port}/exports"
        follows_the_folder(workspace, lambda n, t: (exports / n).write_text(t), url=url, **LOGIN)


def certify(folder):
    making = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    command = ["openssl", *making.split(), "-keyout", "key", "-out", "cert"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def add_odd_files(exports):
    """Returns those that can be fetched."""
    (exports / os.fsdecode(b"M\xfcller.csv")).write_text("latin")
    (exports / "link.csv").symlink_to("notes.txt")
    (exports / "broken.csv").symlink_to("nothing")
    return {"may.csv": "may.csv", "Müller.csv": "latin", "link.csv": "notes.txt"}


def test_vsftpd_with_tls_links_and_a_closed_file(workspace, exports, tmp_path, monkeypatch):
    certify(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert"))
    expected = add_odd_files(exports)
    (exports / "closed.csv").touch(0o600)
    with vsftpd(exports.parent, tmp_path) as port:
        files, failure = fetched(workspace, url=f"ftps://127.0.0.1:{port}{exports}")
    assert files == expected
    assert "broken.csv: " in failure and "closed.csv: " in failure


def test_a_listing_that_loses_its_time_of_day_fetches_nothing_again(workspace, exports):
    commands, lines = [], {"may.csv": "-rw-r--r-- 1 0 0 7 May 03 10:00 may.csv"}

    class Handler(FTPHandler):
        def ftp_LIST(self, path):
            commands.append("LIST")
            self.push_dtp_data("".join(f"{one}\r\n" for one in lines.values()).encode())

    with ftp_server(exports.parent, handler=Handler) as port:
        remote = {"url": f"ftp://127.0.0.1:{port}/exports", **LOGIN}
        assert fetched(workspace, **remote) == ({"may.csv": "may.csv"}, "")
        (workspace.plants / "roof/inbox/may.csv").unlink()
        lines["may.csv"] = "-rw-r--r-- 1 0 0 7 May 03  2024 may.csv"
        assert fetched(workspace, **remote) == ({}, "")
        # A server for Windows.
        lines.clear()
        for day in range(30):
            (exports / f"day {day}.csv").write_text("x")
            lines[day] = f"05-03-24  10:00AM                    1 day {day}.csv"
        assert len(fetched(workspace, **remote)[0]) == 30
    # One for each run, and one more to tell the form of the listing.
    assert len(commands) <= 4


def test_a_pattern_reaches_into_folders(workspace, exports):
    (exports / "2024/05").mkdir(parents=True)
    (exports / "2024/05/03.csv").write_text("deep")
    with ftp_server(exports.parent) as port:
        remote = {"url": f"ftp://127.0.0.1:{port}/exports", **LOGIN}
        own = source(["ac_power"], files="inbox/**/*.csv", remote=remote)
        inbox = write_settings(workspace, "roof", own) / "inbox"
        fetch_files(workspace, load_plants(workspace))
    assert sorted(inbox.rglob("*.csv")) == [inbox / "2024/05/03.csv", inbox / "may.csv"]


def test_ftps_takes_only_a_trusted_certificate(workspace, exports, tmp_path, monkeypatch):
    certify(tmp_path)

    class Handler(TLS_FTPHandler):
        certfile, keyfile = str(tmp_path / "cert"), str(tmp_path / "key")
        tls_control_required = tls_data_required = True

    with ftp_server(exports.parent, handler=Handler) as port:
        remote = {"url": f"ftps://127.0.0.1:{port}/exports", **LOGIN}
        assert "certificate verify failed" in fetched(workspace, **remote)[1]
        monkeypatch.setenv("SSL_CERT_FILE", Handler.certfile)
        assert fetched(workspace, **remote) == ({"may.csv": "may.csv"}, "")


def test_sftp_takes_only_a_known_host(workspace, exports, tmp_path, monkeypatch):
    monkeypatch.setenv("SFTP_USER", getpass.getuser())
    monkeypatch.setenv("SFTP_KEY", str(tmp_path / "key"))
    monkeypatch.delenv("SSH_AUTH_SOCK", raising=False)
    with sftp_server(tmp_path) as port:
        remote = {
            "url": f"sftp://127.0.0.1:{port}{exports}",
            "user_env": "SFTP_USER",
            "key_file_env": "SFTP_KEY",
        }
        files, failure = fetched(workspace, **remote, known_hosts=os.devnull)
        assert not files and "host key is not in" in failure
        remote["known_hosts"] = str(tmp_path / "known_hosts")
        with (tmp_path / "known_hosts").open("a") as hosts:
            hosts.write(f"@cert-authority *.example.org {(tmp_path / 'key.pub').read_text()}")
        follows_the_folder(workspace, lambda n, t: (exports / n).write_text(t), **remote)
        expected = add_odd_files(exports) | {"may.csv": "corrected may", "júly 1.csv": "new"}
        files, failure = fetched(workspace, **remote)
        assert files == expected and "broken.csv: " in failure


def test_s3(workspace, exports):
    import boto3
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    try:
        address = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
        keys = {"aws_access_key_id": USER, "aws_secret_access_key": PASSWORD}
        s3 = boto3.client("s3", "us-east-1", endpoint_url=address, **keys)
        s3.create_bucket(Bucket="portal")

        def write(name, text):
            s3.put_object(Bucket="portal", Key=f"exports/{name}", Body=text)

        for path in exports.iterdir():
            write(path.name, path.read_text())
        follows_the_folder(
            workspace, write, url="s3://portal/exports", endpoint_url=address, **LOGIN
        )
    finally:
        server.stop()


def test_a_transfer_that_breaks_off_leaves_nothing(workspace, exports, monkeypatch):
    def half(self, command, write):
        write(b"may")
        raise ConnectionResetError("reset by peer")

    with ftp_server(exports.parent) as port:
        remote = {"url": f"ftp://127.0.0.1:{port}/exports", **LOGIN}
        with monkeypatch.context() as patch:
            patch.setattr("ftplib.FTP.retrbinary", half)
            files, failure = fetched(workspace, **remote)
        assert not files and "reset by peer" in failure
        assert fetched(workspace, **remote) == ({"may.csv": "may.csv"}, "")


def test_a_failure_names_its_cause_and_no_secret(workspace, exports, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG, "sunledger")
    assert "refused" in fetched(workspace, url=f"ftp://127.0.0.1:{free_port()}/", **LOGIN)[1]
    with ftp_server(exports.parent) as port:
        remote = {"url": f"ftp://127.0.0.1:{port}/exports", **LOGIN}
        monkeypatch.setenv("PORTAL_PASSWORD", PASSWORD + "!")
        assert "530" in fetched(workspace, **remote)[1]
        monkeypatch.delenv("PORTAL_PASSWORD")
        assert "PORTAL_PASSWORD is not set" in fetched(workspace, **remote)[1]
    assert all(PASSWORD not in path.read_text() for path in workspace.fetched.iterdir())
    assert PASSWORD not in caplog.text


@pytest.mark.parametrize(
    "remote",
    [
        {"url": f"ftp://me:{PASSWORD}@127.0.0.1/x"},
        {"url": "ftp://127.0.0.1/x", "password_env": PASSWORD},
        {"url": f"file:///{PASSWORD}"},
    ],
)
def test_a_secret_in_the_settings_is_refused_and_not_repeated(workspace, remote):
    with pytest.raises(SettingsError, match=r"line \d+: sources\[0\].remote") as refusal:
        fetched(workspace, **remote)
    assert PASSWORD not in str(refusal.value)
