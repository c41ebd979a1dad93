"""The choice of renewal process, and the failures to expect from it."""

from datetime import date
from functools import partial

from models_py.reliability.confidence import Row
from models_py.reliability.device_fits import Subject
from models_py.reliability.renewal import Present, expected_failures, failure_chance
from models_py.reliability.spells import STATES

_MONTH_DAYS = 30


def forecast_row(subject: Subject, as_of: date) -> Row:
    """The process under either method. Only `mle` forecasts: the refit is ill-conditioned."""
    share = 100 - subject.availability_pct
    is_ordinary = share <= subject.options.negligible_repair_pct
    needed = ("operating",) if is_ordinary else STATES
    unfitted = [status for state in needed if (status := subject.status(state)) != "fitted"]
    row = subject.key | {
        "status": unfitted[0] if unfitted else "fitted",
        "as_of_date": as_of,
        "repair_share_pct": share,
        "undecided_pct": subject.undecided_pct,
    }
    if len(subject.durations["repair"]):
        row["renewal_process"] = "ordinary" if is_ordinary else "alternating"
    up, down = (subject.fits[state].distribution for state in STATES)
    if up and down:
        row["steady_availability_pct"] = 100 * up.mean_days / (up.mean_days + down.mean_days)
    if unfitted or not subject.is_mle:
        return row
    # Each device is in its open spell, unless its last verdict is too old to tell.
    devices = [
        Present(spell.state, spell.days)
        if (as_of - spell.last_day).days <= subject.options.max_undecided_days
        else Present()
        for spell in subject.spells.groupby("device_id").tail(1).itertuples()
    ]
    if len(devices) == 1 and devices[0].state:
        row["current_state"], row["current_spell_days"] = devices[0]
    chance = partial(failure_chance, devices=devices, days=_MONTH_DAYS)
    count = partial(expected_failures, devices=devices)
    row |= subject.estimate("failure_chance_30d{}_pct", chance, *needed)
    row |= subject.estimate("failures_next_year{}", count, *needed)
    return row | {"signal_count": len(devices)}
