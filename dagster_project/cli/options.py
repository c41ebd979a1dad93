"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Folder = Annotated[
    Path | None,
    typer.Option(
        "--workspace",
        "-w",
        metavar="DIR",
        help="The workspace. Default: $SUNLEDGER_WORKSPACE, else ./data.",
    ),
]
Plants = Annotated[
    list[str] | None, typer.Option("--plant", metavar="ID", help="Only this plant. Repeatable.")
]
Host = Annotated[str, typer.Option(help="The address to listen on.")]
Port = Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Build the stores on this Dask cluster: tcp://HOST:PORT."),
]
