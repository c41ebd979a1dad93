"""`sunledger what-if`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from dagster_project.cli.console import say, warn
from dagster_project.cli.options import Folder
from dagster_project.errors import SettingsError
from dagster_project.workspace import Workspace


def what_if(
    clear_sky_index: Annotated[
        float, typer.Option(help="The day's GHI over that of a clear sky, from 0 to 1.")
    ],
    stuck: Annotated[
        list[str],
        typer.Option(metavar="PCT@ANGLE", help="10@0 is 10% of the plant flat. Repeatable."),
    ],
    afternoon_excess: Annotated[
        float | None, typer.Option(help="The afternoon's clear-sky index less the morning's.")
    ] = None,
    workspace: Folder = None,
    plant: Annotated[
        str | None, typer.Option(metavar="ID", help="Needed if several plants have trackers.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
) -> None:
    """Estimate what stuck trackers would cost on a day, from the plant's loss equation."""
    from dagster_project.what_if import tracker_what_if
    from dagster_project.wording import amount

    place, shares = Workspace.at(workspace), map(_share_and_angle, stuck)
    answer = tracker_what_if(
        place, plant, clear_sky_index, shares, afternoon_excess=afternoon_excess
    )
    if as_json:
        say(json.dumps(asdict(answer)))
        return
    say(f"Loss: {answer.loss_pct:.2f}% of the day's energy, give or take {answer.rmse_pct:.2f}")
    if answer.energy_lost_kwh is not None:
        cost = amount(answer.energy_lost_kwh, "kWh")
        if answer.revenue_lost is not None:
            cost += f", or {amount(answer.revenue_lost, answer.currency or 'at the tariff')}"
        say(f"On a typical such day: {cost}")
    say(f"\nWith the whole plant stuck: {answer.equation}")
    say("c: clear-sky index; a: angle in degrees; d: the afternoon's index less the morning's.")
    if answer.warning:
        warn(answer.warning)


def _share_and_angle(text: str) -> tuple[float, float]:
    try:
        share, angle = text.split("@")
        return float(share.strip(" %")), float(angle.strip(" °"))
    except ValueError:
        raise SettingsError(
            f'--stuck: "{text}" is not a percentage and an angle. '
            "Write 10@0 for 10% lying flat, or 2.5@-20 for 2.5% at 20 degrees to the east."
        ) from None
