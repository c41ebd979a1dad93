"""Each day's loss in percent and in energy."""

import numpy as np
import pandas as pd

from models_py.trackers.loss.options import MIN_KNOWN_SHARE
from models_py.trackers.loss.shares import Shares

# Metered days about a day that lacks a meter, from which the plant's usual yield is taken.
_USUAL_YIELD_DAYS = 31
# With less of the day metered, the day's energy is modelled.
_MIN_METERED_SHARE = 0.95
# PVWatts' 14% of system losses and 96% inverter, for a plant that has no metered day.
_TYPICAL_YIELD = 0.825


def daily_losses(
    days: pd.DataFrame, shares: Shares, losses: pd.Series, *, dc_capacity_kw: float | None = None
) -> pd.DataFrame:
    """The days with their `status`, shares and losses.

    `days` is indexed by `day_id`, in order. It has `is_curtailed`, `energy_kwh`, `metered_share` of
    the daylight, and `tracking_yield` in kWh for each kW, NaN without a usable sky. `shares` is
    from `best_shares` and `losses` from `fault_losses`. `dc_capacity_kw` is the plant's rating, if
    it is known.

    The status is `curtailed`, `no_reference` or `no_shares`, all without a loss; `partly_known`,
    where the loss is that of the known part of the plant; or `ok`.
    """
    known = shares.days.reindex(days.index)
    is_known = known["known"].notna()
    obstacles = {
        "curtailed": days["is_curtailed"],
        "no_reference": days["tracking_yield"].isna(),
        "no_shares": ~is_known,
        "partly_known": known["known"] < MIN_KNOWN_SHARE,
    }
    status = np.select(list(obstacles.values()), list(obstacles), "ok")

    def stuck_pct(faults: pd.DataFrame) -> pd.Series:
        total = faults.groupby("day_id")["share"].sum().reindex(days.index, fill_value=0)
        return (100 * total).clip(upper=100).where(is_known)

    has_loss = np.isin(status, ["ok", "partly_known"])
    loss_pct = losses.reindex(days.index, fill_value=0.0).where(has_loss)
    # The meter saw what was left, with the plant's dirt and other losses already in it.
    metered = (days["energy_kwh"].clip(lower=0) / (1 - loss_pct / 100)).where(
        days["metered_share"] >= _MIN_METERED_SHARE
    )
    usual_kw = (metered / days["tracking_yield"]).where(metered > 0).dropna()
    usual_kw = usual_kw.rolling(_USUAL_YIELD_DAYS, center=True, min_periods=1).median()
    usual_kw = usual_kw.reindex(days.index).ffill().bfill()
    usual_kw = usual_kw.fillna(_TYPICAL_YIELD * (dc_capacity_kw or np.nan))
    expected = metered.fillna(usual_kw * days["tracking_yield"])
    return days.assign(
        status=status,
        share_source=known["share_source"],
        known_pct=100 * known["known"].fillna(0).clip(upper=1),
        stuck_pct=stuck_pct(shares.faults),
        bridged_stuck_pct=stuck_pct(shares.faults[shares.faults["is_bridged"]]),
        loss_pct=loss_pct,
        tracking_energy_kwh=expected,
        energy_lost_kwh=(expected * loss_pct / 100).mask(loss_pct == 0, 0.0),
        energy_basis=pd.Series("modelled", days.index)
        .mask(metered.notna(), "metered")
        .where(expected.notna()),
    )
