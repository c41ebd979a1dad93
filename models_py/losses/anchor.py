"""Anchoring the model: the states of each interval, such that it gives the measured power.

In a free interval the shares scale up from what was measured. In any other a reference stands in,
and the first cause takes the difference.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints, divide, known, only
from models_py.losses.model import States, power
from models_py.losses.plateaus import LIMIT_TOLERANCE
from models_py.losses.record import MAX_SHARE, netted
from models_py.losses.reduction import Mode
from models_py.losses.states import HourStates, hour_states
from models_py.windows import over_label

_AT_CAP = 1 - 2 * LIMIT_TOLERANCE


class Readings(NamedTuple):
    """A row for each device and `day`, and a column for each interval of `hours`.

    The first are as in `Intervals` and `Marks`. The limits are the plant's, on the sum of its
    devices, and NaN if there is none.
    """

    hours: float
    day: Ints
    solar_hour: Ints
    poa: Floats
    peer_poa: Floats
    power_kw: Floats
    down_share: Floats
    mode: Ints
    setpoint_kw: Floats
    export_limit_kw: Floats

    def plant_sum(self, values: Floats) -> Floats:
        """For each row, the sum over all rows of its day."""
        return over_label(known(values, 0), self.day)


class Anchored(NamedTuple):
    """The power of a sound device by each reference, and the states that lead to the measured.

    `sound_kw` is by the measurement itself. The others are NaN where they do not exist.
    """

    states: States
    sound_kw: Floats
    by_sensor_kw: Floats
    by_peers_kw: Floats
    by_neighbours_kw: Floats


class _First(NamedTuple):
    """The intervals in which each of these hides what the array could give. None overlap."""

    curtailment: Flags
    outage: Flags
    snow: Flags
    derating: Flags
    clipping: Flags


def anchor(given: Readings, days: pd.DataFrame, has_event: Flags) -> Anchored:
    """`days` has the states from `sound_level`, for each row of the readings.

    Under snow, a standstill is an outage only where it `has_event`.
    """

    def day(name: str) -> Floats:
        return np.asarray(days[name].to_numpy(float, na_value=np.nan)[:, None])

    at = np.arange(len(days))[:, None], given.solar_hour
    hour = HourStates(*(one[at] for one in hour_states(days)))
    by_sensor, by_peers = hour.by_sensor * given.poa, _by_peers(given, hour)
    when_lone = np.where(
        day("is_snow"), by_sensor, known(by_peers, by_sensor * day("stopped_gain"))
    )

    is_believed = has_event | (day("is_snow") == 0)
    is_stopped = (given.mode == Mode.STOPPED) & is_believed & ~np.isnan(when_lone)
    # Behind a meter, some inverters can be down while the rest run.
    running = np.where(is_believed & (given.mode != Mode.STOPPED), 1 - given.down_share % 1, 1)
    made = np.fmax(given.power_kw, 0)
    whole = made / running
    first = _first_causes(given.mode, whole, is_stopped, day, hour)
    is_free = ~np.any(first, axis=0)

    # The power of the array with its faults, before any cap.
    is_lone = first.outage | first.derating & (given.mode != Mode.PLATEAU)
    gap = only(np.where(is_lone, when_lone, by_sensor) - whole, ~np.isnan(given.power_kw))
    array_kw = np.where(is_free, whole / (1 - hour.sag), whole)
    array_kw += sum(netted(gap * is_hidden) for is_hidden in first if is_hidden.any())

    # A cap is where the output shows it, and holds where a limit or a stop hides it.
    rating_kw = np.where(first.clipping, whole, np.maximum(day("rating_kw"), whole))
    sagging_kw = only(np.fmin(array_kw, rating_kw) * (1 - hour.sag), hour.sag > 0)
    hidden_kw = np.maximum(np.fmin(day("derating_kw"), sagging_kw), whole)
    cap_kw = np.where(first.derating, whole, hidden_kw)
    capped_kw = np.fmin(np.fmin(array_kw, rating_kw), cap_kw)

    stowed_kw = netted(gap * (is_free & (given.mode == Mode.STOWED)))
    bookable = day("bookable")
    lost_shares = {
        "strings": day("strings"),
        "trackers": hour.trackers,
        "capacity": day("capacity") * bookable,
        "shading": hour.shading * bookable,
        "stow": np.minimum(divide(stowed_kw, whole + stowed_kw), MAX_SHARE),
        "soiling": day("soiling") * bookable,
        "degradation": day("degradation") * bookable,
    }
    shares = {
        name: 1 - known(one, 0).astype(float)
        for name, one in lost_shares.items()
        if (one > 0).any()
    }
    states = {
        "curtailment": only(made, first.curtailment),
        "outage": np.where(first.outage, divide(made, capped_kw, 1), running),
        "snow": np.where(first.snow, divide(whole, capped_kw, 1), 1),
        "derating": cap_kw,
        "clipping": rating_kw,
        **shares,
    }
    kept = power(np.ones(made.shape), shares)
    is_compared = is_free & (given.mode == Mode.FREE) & (day("has_peers") > 0)
    by_neighbours = np.fmin(hour.by_neighbours * given.poa, rating_kw)
    return Anchored(
        states,
        sound_kw=array_kw / kept,
        by_sensor_kw=hour.nameplate * given.poa * day("sound_yield"),
        by_peers_kw=only(by_peers / kept, is_compared),
        by_neighbours_kw=only(by_neighbours, is_free & (hour.by_neighbours >= 0)),
    )


def _by_peers(given: Readings, hour: HourStates) -> Floats:
    """Peers show what an array would give only while most of them run freely."""
    is_capped = ~np.isin(given.mode, (Mode.FREE, Mode.STOPPED, Mode.OWN_PLATEAU))
    is_shown = given.plant_sum(1.0 * is_capped - (given.mode == Mode.FREE)) <= 0
    return only(hour.by_peers * given.peer_poa, is_shown)


def _first_causes(
    mode: Ints, whole_kw: Floats, is_stopped: Flags, day: Callable[[str], Floats], hour: HourStates
) -> _First:
    is_limited = np.isin(mode, (Mode.SETPOINT, Mode.EXPORT_LIMIT, Mode.TOLD)) | (hour.is_held > 0)
    is_shared = (mode == Mode.PLATEAU) | (mode == Mode.OWN_PLATEAU) & np.isnan(day("derating_kw"))
    is_limited = (is_limited | is_shared & (day("is_curtailed") > 0)) & ~is_stopped
    is_covered = (day("is_snow") > 0) & ~(is_stopped | is_limited)
    is_open = ~(is_stopped | is_limited | is_covered) & (mode != Mode.STOWED)
    is_flat = (mode == Mode.PLATEAU) | (mode == Mode.OWN_PLATEAU)
    is_clipped = is_open & (
        (mode == Mode.CLIPPED) | is_flat & (whole_kw >= _AT_CAP * day("rating_kw"))
    )
    is_at_cap = whole_kw >= day("derating_kw") * np.where(mode == Mode.OWN_PLATEAU, 0, _AT_CAP)
    return _First(is_limited, is_stopped, is_covered, is_open & is_at_cap & ~is_clipped, is_clipped)
