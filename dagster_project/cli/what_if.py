"""`sunledger what-if`."""

import json
from dataclasses import asdict

from dagster_project.cli.console import say
from dagster_project.errors import SettingsError
from dagster_project.what_if import tracker_what_if
from dagster_project.workspace import Workspace


def print_what_if(
    workspace: Workspace,
    plant_id: str | None,
    clear_sky_index: float,
    stuck: list[str],
    *,
    afternoon_excess: float | None,
    as_json: bool,
) -> None:
    answer = tracker_what_if(
        workspace,
        plant_id,
        clear_sky_index,
        map(_share_and_angle, stuck),
        afternoon_excess=afternoon_excess,
    )
    if as_json:
        say(json.dumps(asdict(answer)))
        return
    say(f"Loss: {answer.loss_pct:.2f}% of the day's energy, give or take {answer.rmse_pct:.2f}")
    if answer.energy_lost_kwh is not None:
        cost = f"{_amount(answer.energy_lost_kwh)} kWh"
        if answer.revenue_lost is not None:
            cost += f", or {_amount(answer.revenue_lost)} {answer.currency or 'at the tariff'}"
        say(f"On a typical such day: {cost}")
    say(f"\nWith the whole plant stuck: {answer.equation}")
    say("c: clear-sky index; a: angle in degrees; d: the afternoon's index less the morning's.")
    if answer.warning:
        say(answer.warning, "yellow", stderr=True)


def _amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _share_and_angle(text: str) -> tuple[float, float]:
    try:
        share, angle = text.split("@")
        return float(share.strip(" %")), float(angle.strip(" °"))
    except ValueError:
        raise SettingsError(
            f'--stuck: "{text}" is not a percentage and an angle. '
            "Write 10@0 for 10% lying flat, or 2.5@-20 for 2.5% at 20 degrees to the east."
        ) from None
