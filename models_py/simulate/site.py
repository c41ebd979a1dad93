"""A simulated load, and a battery that serves it."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags

# A household's load through the day, against its mean.
_HOURS, _SHAPE = (0, 5, 7, 9, 16, 19, 22, 24), (0.5, 0.5, 1.3, 0.9, 0.9, 2.0, 1.0, 0.5)


def site_flows(
    array_kw: pd.Series, capacity_kwh: float, round_trip: float, is_idle: Flags, seed: int = 0
) -> pd.DataFrame:
    """The signed flows beside an array that makes about twice what the site uses.

    The battery stores the surplus and covers the rest, at up to half its capacity an hour. Its
    losses fall on charging, so it discharges `capacity_kwh` from full to empty.
    """
    clock = pd.DatetimeIndex(array_kw.index)
    hours = (clock[1] - clock[0]) / pd.Timedelta(hours=1)
    noise = np.random.default_rng(seed).lognormal(0, 0.25, len(clock))
    load = np.interp(clock.hour + clock.minute / 60, _HOURS, _SHAPE) * noise * array_kw.mean() / 2
    wanted = np.where(is_idle, 0, load - array_kw).clip(-capacity_kwh / 2, capacity_kwh / 2)
    battery, held, stored = [], [], capacity_kwh / 2
    for power in wanted:
        given = min(max(power * hours, (stored - capacity_kwh) / round_trip), stored)
        stored -= given if given > 0 else given * round_trip
        battery.append(given / hours)
        held.append(stored / capacity_kwh)
    flows = {"battery_power": battery, "battery_soc": held, "load_power": load}
    return pd.DataFrame(flows, clock).assign(grid_power=array_kw + np.array(battery) - load)
