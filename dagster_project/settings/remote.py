"""A source's `remote`: the folder on a server from which its files are copied."""

from urllib.parse import urlsplit

from pydantic import field_validator

from dagster_project.settings.base import Section, Variable

SCHEMES = ("sftp", "ftp", "ftps", "s3")


class Remote(Section):
    """No message of these checks repeats a value, which may be a secret."""

    url: str
    user_env: Variable | None = None
    password_env: Variable | None = None
    # For SFTP: the variable with the path of a private key, and the file of trusted host keys.
    key_file_env: Variable | None = None
    known_hosts: str = "~/.ssh/known_hosts"
    # For S3 that is not Amazon's.
    endpoint_url: str | None = None

    @field_validator("url", "endpoint_url")
    @classmethod
    def _holds_no_secret(cls, url: str) -> str:
        if "@" in url or "?" in url:
            raise ValueError(
                "leave the user and the password out of the address, and name their environment "
                "variables as user_env and password_env"
            )
        return url

    @field_validator("url")
    @classmethod
    def _names_a_server(cls, url: str) -> str:
        try:
            parts = urlsplit(url)
            is_valid = parts.scheme in SCHEMES and parts.hostname and parts.port != 0
        except ValueError:
            is_valid = False
        if not is_valid:
            raise ValueError("give a folder such as sftp://host/exports, by sftp, ftp, ftps or s3")
        return url
