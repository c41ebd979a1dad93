"""The reference irradiance: the median of the tilted pyranometers that can be trusted."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints
from models_py.physics.irradiance import (
    BRIGHTEST_ALBEDO,
    Sky,
    clear_sky,
    measured_sky,
    mount_irradiance,
    plane_irradiance,
    with_diffuse_share,
)
from models_py.physics.mounts import Mount, held_surface
from models_py.quality.options import SensorOptions
from models_py.quality.pyranometers import (
    CONTRADICTED,
    GAPPY,
    SOUND,
    Shapes,
    judge_half_days,
    status_of,
    without_dark,
)

HALVES = ("morning", "afternoon")
_STATUS_COLUMNS = ["day_id", "half_day", "device_id", "status", "reason", "poa_kwh_m2"]
# Fractions of the mount's limit. A sensor between two of them still matches one.
_HELD_AT = np.array([-1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1])
# Longer than any interval, so that a filled value ranks behind every measured one.
_FILLED_RANK_S = 100_000
# Half days times pairs of sensors times samples that are judged at once.
_BLOCK_CELLS = 200_000
# Lower sun is mostly cosine error, horizon and each controller's own backtracking.
_MAX_ZENITH_DEG = 82.0
# The diffuse share of a half day is seldom further than this from the Erbs model's.
_DIFFUSE_DOUBT = 0.3


class Reference(NamedTuple):
    """`poa` and `is_filled` for each row of the weather, and a status per sensor and half day."""

    poa: Floats
    is_filled: Flags
    statuses: pd.DataFrame


class _Laid(NamedTuple):
    """Sensors by the intervals of one grid. A lower rank is a better value."""

    values: Floats
    rank: Floats


class _HalfDay(NamedTuple):
    """Its sensors' readings in the judged `rows` of the weather, and where their reasons go."""

    readings: Floats
    rows: Ints
    reasons: np.ndarray
    is_contradicted: list[bool]


def reference_irradiance(
    weather: pd.DataFrame,
    readings: pd.DataFrame,
    mount: Mount | None,
    options: SensorOptions | None = None,
) -> Reference:
    """Judge every sensor on each half day, and take the median of the available ones.

    `weather` has a row for each interval of whole days, in order of time within each `day_id` and
    `grid_id`: `start_s`, `interval_s`, the columns of `sun_table`, `ghi`, and perhaps `dhi` and
    `dni`. `readings` has `day_id`, `device_id`, `start_s`, `interval_s`, `value` and `is_filled`,
    and perhaps `is_contradicted`, the verdict of the whole record. The reference is NaN where no
    sensor is available. Each day is judged on its own.
    """
    options = options or SensorOptions()
    poa, is_filled = np.full(len(weather), np.nan), np.zeros(len(weather), dtype=bool)
    if readings.empty:
        return Reference(poa, is_filled, pd.DataFrame(columns=_STATUS_COLUMNS))
    start_s, interval_s, zenith, azimuth = (
        weather[name].to_numpy(float) for name in ("start_s", "interval_s", "zenith", "azimuth")
    )
    sky, cloudless = measured_sky(weather), clear_sky(weather)
    weights = (mount_irradiance(cloudless, mount) if mount else cloudless.ghi).round(6) + 1
    half = (azimuth >= 180).astype(int)
    grids: dict[int, list[Ints]] = {}
    for (day_id, _), rows in weather.groupby(["day_id", "grid_id"]).indices.items():
        grids.setdefault(day_id, []).append(rows)
    # All sensors are compared on the day's coarsest grid, which each of them can fill.
    is_judged = np.zeros(len(weather), dtype=bool)
    for day in grids.values():
        day.sort(key=lambda rows: -interval_s[rows[0]])
        is_judged[day[0]] = zenith[day[0]] <= _MAX_ZENITH_DEG
    place = np.cumsum(is_judged) - 1
    clear = _shapes(Sky(*(part[is_judged] for part in cloudless)), mount, [])
    # A measured diffuse share leaves much less doubt than a modelled one.
    is_split = weather.reindex(columns=["dhi", "dni"]).notna().any(axis=1).to_numpy()
    tolerance = _DIFFUSE_DOUBT * np.where(is_split[is_judged], 1 / 3, 1)
    modelled = _shapes(Sky(*(part[is_judged] for part in sky)), mount, [-tolerance, tolerance])

    readings = readings.sort_values(["day_id", "device_id", "start_s"])
    table = readings[["start_s", "interval_s", "value", "is_filled"]].to_numpy(float)
    is_out = readings.get("is_contradicted", np.zeros(len(readings), dtype=bool))
    contradicted = set(readings.loc[is_out, ["day_id", "device_id"]].itertuples(False, None))
    sensors: dict[int, dict[str, Floats]] = {}
    for (day_id, device_id), rows in readings.groupby(["day_id", "device_id"]).indices.items():
        sensors.setdefault(day_id, {})[device_id] = table[rows]

    is_tracker = mount is not None and mount.type != "fixed"
    days, sums = {}, []
    # Half days of one size are judged together, since one alone is too little for arrays.
    alike: dict[tuple[float, ...], list[_HalfDay]] = {}
    for day_id in sorted(grids.keys() & sensors.keys()):
        logs, coarse = sensors[day_id], grids[day_id][0]
        laid = [
            _laid(list(logs.values()), start_s[rows], interval_s[rows[0]], weights[rows])
            for rows in grids[day_id]
        ]
        measured = np.where(laid[0].rank < _FILLED_RANK_S, laid[0].values, np.nan)
        reasons = np.full((len(logs), len(HALVES)), SOUND, dtype=object)
        are_out = [(day_id, device_id) in contradicted for device_id in logs]
        reasons[are_out] = CONTRADICTED
        days[day_id] = laid, reasons
        for number in range(len(HALVES)):
            in_half = half[coarse] == number
            if not (chosen := in_half & is_judged[coarse]).any():
                continue
            one = _HalfDay(measured[:, chosen], coarse[chosen], reasons[:, number], are_out)
            alike.setdefault((interval_s[coarse[0]], *one.readings.shape), []).append(one)
            totals = np.nansum(measured[:, in_half], axis=1) * interval_s[coarse[0]] / 3.6e6
            totals[np.isnan(one.readings).all(axis=1)] = np.nan
            sums.append((day_id, number, totals))
    for (length_s, count, samples), halves in alike.items():
        size = int(_BLOCK_CELLS // (count**2 * samples)) + 1
        for block in (halves[first : first + size] for first in range(0, len(halves), size)):
            rows = np.array([one.rows for one in block])
            found = judge_half_days(
                np.array([one.readings for one in block]),
                sky.ghi[rows],
                clear.at(place[rows]),
                modelled.at(place[rows]) if mount else None,
                interval_s=length_s,
                options=options,
                is_fixed=not is_tracker,
                is_contradicted=np.array([one.is_contradicted for one in block]),
            )
            for one, own in zip(block, found, strict=True):
                one.reasons[:] = own
    statuses = [
        (day_id, HALVES[number], device_id, status_of(reason, is_tracker), reason, total)
        for day_id, number, totals in sums
        for device_id, reason, total in zip(
            sensors[day_id], days[day_id][1][:, number], totals, strict=True
        )
    ]
    for day_id, (laid, reasons) in days.items():
        for rows, (values, rank) in zip(grids[day_id], laid, strict=True):
            values = without_dark(values, sky.ghi[rows])
            is_used = (reasons == SOUND)[:, half[rows]]
            # What a sensor with gaps did measure is the last resort, where nothing can be modelled.
            has_other = (is_used & np.isfinite(values)).any(axis=0)
            if mount:
                has_other |= np.isfinite(sky.ghi[rows])
            is_used |= (reasons == GAPPY)[:, half[rows]] & ~has_other
            poa[rows], is_filled[rows] = _median(np.where(is_used, values, np.nan), rank)
    return Reference(poa, is_filled, pd.DataFrame(statuses, columns=_STATUS_COLUMNS))


def _shapes(sky: Sky, mount: Mount | None, diffuse_changes: list[Floats]) -> Shapes:
    if mount is None:
        # Without a plane to expect, lying flat is no fault.
        return Shapes(sky.ghi[None], sky.ghi[None])
    share = np.divide(sky.dhi, sky.ghi, out=np.ones(len(sky.ghi)), where=sky.ghi > 0)
    skies = [sky, *(with_diffuse_share(sky, share + change) for change in diffuse_changes)]
    held = [sky.ghi[None]]
    if mount.type == "single_axis":
        held.append(
            plane_irradiance(sky, *held_surface(mount, mount.max_angle_deg * _HELD_AT[:, None]))
        )
    elif mount.type == "dual_axis":
        tilts, headings = np.meshgrid([20.0, 40.0, 60.0], np.arange(-90.0, 91, 45))
        held.append(
            plane_irradiance(sky, tilts.reshape(-1, 1), mount.azimuth_deg + headings.reshape(-1, 1))
        )
    # Rounded, since the last bits of vector arithmetic depend on the array's length.
    planes = [mount_irradiance(one, mount) for one in skies]
    if diffuse_changes and mount.bifaciality:
        # Bifacial modules stand where the ground may be white, which fills in what a tilt loses.
        planes.append(mount_irradiance(sky, mount, albedo=BRIGHTEST_ALBEDO))
    tracking = np.array(planes)
    return Shapes(tracking.round(6), np.vstack(held).round(6))


def _laid(logs: list[Floats], start_s: Floats, interval_s: float, clear: Floats) -> _Laid:
    """Each sensor on the given intervals. A longer reading follows `clear` and keeps its mean."""
    values, rank = np.full((2, len(logs), len(start_s)), np.nan)
    edges = np.r_[start_s, start_s[-1] + interval_s]
    for number, log in enumerate(logs):
        first, length, value, is_filled = log.T
        if length[0] == interval_s and np.array_equal(first, start_s):
            values[number], rank[number] = value, interval_s + _FILLED_RANK_S * is_filled
            continue
        # Cut time at the edges of both grids, so that each piece lies in one interval of each.
        cuts = np.unique(np.clip(np.r_[edges, first, first + length], edges[0], edges[-1]))
        own = np.searchsorted(first, cuts[:-1], side="right") - 1
        is_read = (own >= 0) & (cuts[:-1] < (first + length)[own]) & np.isfinite(value[own])
        own, seconds = own[is_read], np.diff(cuts)[is_read]
        slot = np.searchsorted(edges, cuts[:-1][is_read], side="right") - 1
        mean_clear = np.bincount(own, clear[slot] * seconds)[own] / np.bincount(own, seconds)[own]
        covered, insolation, filled = (
            np.bincount(slot, seconds * part, minlength=len(start_s))
            for part in (1, value[own] * clear[slot] / mean_clear, is_filled[own])
        )
        np.divide(insolation, covered, out=values[number], where=covered >= interval_s / 2)
        is_patched = (filled > 0) | (covered < 0.8 * interval_s)
        rank[number] = max(length[0], interval_s) + _FILLED_RANK_S * is_patched
    return _Laid(values.round(9), rank)


def _median(values: Floats, rank: Floats) -> tuple[Floats, Flags]:
    """Each interval's median of its best-ranked values, and whether those were filled."""
    rank = np.where(np.isnan(values), np.inf, rank)
    best = rank.min(axis=0)
    ordered = np.sort(np.where(rank == best, values, np.nan), axis=0)
    count, at = np.isfinite(ordered).sum(axis=0), np.arange(values.shape[1])
    median = (ordered[(count - 1) // 2, at] + ordered[count // 2, at]) / 2
    return median, (best >= _FILLED_RANK_S) & (count > 0)
