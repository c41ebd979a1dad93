"""The choice of renewal process, and the failures to expect from it."""

from datetime import date
from functools import partial
from typing import Any

from models_py.reliability.confidence import interval
from models_py.reliability.device_fits import Subject
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.renewal import Present, expected_failures, failure_chance
from models_py.reliability.spells import STATES
from models_py.reliability.weibull import WeibullFit

_MONTH_DAYS = 30


def forecast_row(subject: Subject, as_of: date, options: ReliabilityOptions) -> dict[str, Any]:
    """The process under either method. Only `mle` forecasts: the refit is ill-conditioned."""
    share = 100 - subject.availability_pct
    is_ordinary = share <= options.negligible_repair_pct
    needed = ("operating",) if is_ordinary else STATES
    lacks = [status for state in needed if (status := subject.status(state)) != "fitted"]
    row: dict[str, Any] = subject.key | {
        "status": lacks[0] if lacks else "fitted",
        "as_of_date": as_of,
        "repair_share_pct": share,
        "undecided_pct": subject.undecided_pct,
    }
    if len(subject.spells_of("repair")):
        row["renewal_process"] = "ordinary" if is_ordinary else "alternating"
    if (up := subject.distribution("operating")) and (down := subject.distribution("repair")):
        row["steady_availability_pct"] = 100 * up.mean_days / (up.mean_days + down.mean_days)
    fits = [fit for state in needed if isinstance(fit := subject.fits[state], WeibullFit)]
    if lacks or not fits:
        return row
    devices = _present(subject, as_of, options)
    distributions: list[Any] = [fit.distribution for fit in fits]
    chance = partial(failure_chance, devices=devices, days=_MONTH_DAYS)
    count = partial(expected_failures, devices=devices)
    chances = [
        chance(*distributions),
        *interval(chance, fits, options.confidence_pct, is_chance=True),
    ]
    counts = [
        count(*distributions),
        *interval(count, fits, options.confidence_pct, is_chance=False),
    ]
    for at, end in enumerate(("", "_low", "_high")):
        row[f"failure_chance_30d{end}_pct"] = 100 * float(chances[at])
        row[f"failures_next_year{end}"] = float(counts[at])
    if len(devices) == 1 and devices[0].state:
        row["current_state"], row["current_spell_days"] = devices[0]
    return row | {"signal_count": len(devices)}


def _present(subject: Subject, as_of: date, options: ReliabilityOptions) -> list[Present]:
    """Each device's open spell, unless its last verdict is too old to tell."""
    return [
        Present(spell.state, spell.days)
        if (as_of - spell.last_day).days <= options.max_undecided_days
        else Present()
        for spell in subject.spells.groupby("device_id").tail(1).itertuples()
    ]
