"""The workspace's delivery.yaml: where marts are copied after each publication."""

from typing import Annotated

from pydantic import Field

from dagster_project.settings.base import ONE_OR_MORE, Section, Variable


class Postgres(Section):
    # The variable that holds the address, with the user and the password.
    url_env: Variable
    into_schema: Annotated[str, Field(min_length=1, max_length=63)] = "sunledger"
    # A table of the workspace's own is named as custom.NAME.
    marts: Annotated[list[str], ONE_OR_MORE, Field(min_length=1)]


class Delivery(Section):
    postgres: Postgres
