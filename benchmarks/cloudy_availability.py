"""How hiding the dull days of simulated trackers moves availability and the count of failures."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from models_py.reliability.spells import find_spells
from models_py.simulate import Climate, Design, Scenario, draw_stuck_trackers, simulate

CLIMATES: tuple[Climate, ...] = ("greensboro", "sand_point")
TRACKERS = 40
DAYS = 730
# Mean days of operation and of repair.
CYCLES = ((40, 5), (20, 10), (8, 3))
HIDDEN_SHARES = (0.5, 0.7)


def scores(days: pd.DataFrame, is_dull: pd.Series) -> dict[str, float]:
    """Errors in points, tracker by tracker, and the share of the true failures that were seen."""
    true_state = np.where(days["is_stuck"], "failure", "working")
    found, true = (
        find_spells(days.assign(state=state))
        for state in (np.where(is_dull, "undefined", true_state), true_state)
    )
    errors = _availability_pct(found) - _availability_pct(true)
    return {
        "bias": errors.mean(),
        "worst": errors.abs().max(),
        "within_5_pct": 100 * (errors.abs() <= 5).mean(),
        "failures_seen_pct": 100 * _failures_per_day(found) / _failures_per_day(true),
    }


def _availability_pct(spells: pd.DataFrame) -> pd.Series:
    days = spells.groupby(["device_id", "state"])["days"].sum().unstack(fill_value=0)
    return 100 * days["operating"] / days.sum(axis=1)


def _failures_per_day(spells: pd.DataFrame) -> float:
    return (spells["state"] == "repair").sum() / spells["days"].sum()


def main() -> None:
    design = Design(inverters_per_station=TRACKERS, boxes_per_inverter=1)
    plain = Scenario(days=DAYS, interval_min=60, design=design)
    rows = []
    for climate, (up, down) in product(CLIMATES, CYCLES):
        scenario = replace(plain, climate=climate)
        faults = draw_stuck_trackers(scenario, mean_operating_days=up, mean_repair_days=down)
        truth = simulate(scenario.with_faults(*faults)).truth
        days = truth.tracker_days.merge(truth.days[["local_date", "beam_pct"]])
        for share in HIDDEN_SHARES:
            is_dull = days["beam_pct"] <= days["beam_pct"].quantile(share)
            case = {"climate": climate, "cycle": f"{up}+{down}", "hidden_pct": 100 * share}
            rows.append(case | scores(days, is_dull))
    print(pd.DataFrame(rows).round(1).to_string(index=False))


if __name__ == "__main__":
    main()
