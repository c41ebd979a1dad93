"""Delivering each publication once, and keeping why that failed."""

import os
import re
from urllib.parse import unquote

from pydantic import BaseModel, ValidationError

from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.files import replace_text
from dagster_project.reading.yaml_file import read_yaml
from dagster_project.settings.delivery import Delivery, Postgres
from dagster_project.settings.plant_folder import digest
from dagster_project.store.published_marts import identity
from dagster_project.store.scratch import cache, made_cache
from dagster_project.store.warehouse import open_warehouse
from dagster_project.transfer.secrets import secret, without_secrets
from dagster_project.workspace import Workspace

_RECORD = "delivered.json"


class _Record(BaseModel):
    # A digest of the publication and the settings that were last delivered.
    state: str = ""
    failure: str | None = None


def deliver_marts(workspace: Workspace) -> bool:
    """Whether a copy was due and was made. A failure is kept for `delivery_failure`."""
    if not workspace.delivery.exists():
        return False
    try:
        settings = read_yaml(workspace.delivery, Delivery, workspace.delivery.name).postgres
        # Where it goes, without the login.
        place = re.sub(r".*@|password=\S*", "", os.environ.get(settings.url_env, ""))
        state = digest(str(identity(workspace.warehouse)), settings.model_dump_json(), place)
        if _read(workspace).state == state:
            return False
        _copy(workspace, settings)
        record = _Record(state=state)
    except SunledgerError as error:
        record = _Record(failure=str(error))
    replace_text(made_cache(workspace.scratch) / _RECORD, record.model_dump_json())
    return not record.failure


def delivery_failure(workspace: Workspace) -> list[str]:
    failure = _read(workspace).failure
    return [failure] if failure and workspace.delivery.exists() else []


def _read(workspace: Workspace) -> _Record:
    try:
        return _Record.model_validate_json((cache(workspace.scratch) / _RECORD).read_bytes())
    except (OSError, ValidationError):
        return _Record()


def _copy(workspace: Workspace, settings: Postgres) -> None:
    try:
        from psycopg import ProgrammingError
        from psycopg.conninfo import conninfo_to_dict

        from dagster_project.transfer.postgres import copy_marts
    except ImportError:
        raise SettingsError('delivery.yaml needs the extra: pip install ".[postgres]"') from None
    login: list[str] = []
    try:
        url = str(secret(settings.url_env))
        try:
            given = conninfo_to_dict(url)
            # An @ in the password makes the rest of it a part of the host's name.
            is_valid = "@" not in str(given.get("host", ""))
        except ProgrammingError:
            is_valid = False
        if not is_valid:
            # Their own messages would quote it.
            raise SunledgerError(
                f"{settings.url_env} is no address such as postgresql://user:password@host/name, "
                "in which an @ or a / of the password is written as %40 or %2F"
            )
        login = [url, *(unquote(str(given.get(key) or "")) for key in ("user", "password"))]
        with open_warehouse(workspace) as warehouse:
            copy_marts(warehouse, settings, url)
    except Exception as error:
        raise SunledgerError(
            f"The marts were not copied to PostgreSQL: {without_secrets(error, login)}. Check "
            "delivery.yaml and the server. It keeps its last copy, and the next run tries again."
        ) from None
