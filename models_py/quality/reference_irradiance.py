"""The reference irradiance: the median of the tilted pyranometers that can be trusted."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Columns, Flags, Floats, Ints, columns_of, divide, median, only, rows_of
from models_py.physics import irradiance
from models_py.physics.irradiance import clear_sky, measured_sky, mount_irradiance, plane_irradiance
from models_py.physics.mounts import Mount, held_surface
from models_py.quality import pyranometers
from models_py.quality.options import SensorOptions
from models_py.quality.pyranometers import CONTRADICTED, GAPPY, SOUND, Shapes
from models_py.quality.time_grid import DAY_S
from models_py.windows import label_sums

_HALVES = np.array(["morning", "afternoon"])
_STATUS_COLUMNS = ["day_id", "half_day", "device_id", "status", "reason", "poa_kwh_m2"]
# Fractions of the mount's limit. A sensor between two of them still matches one.
_HELD_AT = np.array([-1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1])[:, None]
_HELD_TILTS_DEG, _HELD_TURNS_DEG = np.mgrid[20:61:20, -90:91:45].reshape(2, -1, 1).astype(float)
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


def reference_irradiance(
    weather: pd.DataFrame | Columns,
    readings: pd.DataFrame | Columns,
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
    weather, logs = columns_of(weather), columns_of(readings)
    day_ids, day = np.unique(weather["day_id"], return_inverse=True)
    if not (is_wanted := np.isin(logs.get("day_id", []), day_ids)).any():
        none = np.full(len(day), np.nan)
        return Reference(none, none > 0, pd.DataFrame(columns=_STATUS_COLUMNS))
    logs = rows_of(logs, is_wanted)
    logs["day"] = np.searchsorted(day_ids, logs["day_id"])
    logs["sensor"], device_ids = pd.factorize(logs["device_id"], sort=True)
    is_logged, is_out = np.zeros((2, len(day_ids), len(device_ids)), dtype=bool)
    is_logged[logs["day"], logs["sensor"]] = True
    np.logical_or.at(is_out, (logs["day"], logs["sensor"]), logs.get("is_contradicted", False))
    values, rank = _on_all_grids(weather | {"day": day}, logs, mount)

    # All sensors are compared on the day's coarsest grid, which each of them can fill.
    grid_id, interval_s = weather["grid_id"], weather["interval_s"]
    order = np.lexsort((grid_id, -interval_s, day))
    is_coarse = grid_id == grid_id[order[np.searchsorted(day[order], day)]]
    is_judged = is_coarse & (weather["zenith"] <= _MAX_ZENITH_DEG)
    half = 2 * day + (weather["azimuth"] >= 180)
    measured = only(values, (rank < _FILLED_RANK_S) & is_coarse)
    reasons = np.where(is_out, CONTRADICTED, SOUND).astype(object).repeat(2, axis=0)
    for rows in _blocks(is_judged & is_logged[day].any(axis=1), half, interval_s, len(values)):
        own = half[rows[:, 0]]
        reasons[own] = _judged(weather, measured, rows, is_out[own // 2], mount, options)

    is_seen = np.array([label_sums(np.isfinite(one) * is_judged, half) > 0 for one in measured])
    kwh_m2 = np.array([label_sums(one * interval_s / 3.6e6, half) for one in measured])
    has_status = np.isin(np.arange(len(reasons)), half[is_judged])[:, None]
    own, sensor = np.nonzero(has_status & is_logged.repeat(2, axis=0))
    columns = (
        *(day_ids[own // 2], _HALVES[own % 2], device_ids[sensor]),
        *(_statuses(reasons[own, sensor], mount), reasons[own, sensor]),
        only(kwh_m2, is_seen)[sensor, own],
    )
    statuses = pd.DataFrame(dict(zip(_STATUS_COLUMNS, columns, strict=True)))

    ghi = measured_sky(weather).ghi
    values = pyranometers.without_dark(values, ghi)
    is_used = (reasons == SOUND)[half].T & np.isfinite(values)
    # What a sensor with gaps did measure is the last resort, where nothing can be modelled.
    has_other = is_used.any(axis=0) | (np.isfinite(ghi) & (mount is not None))
    is_used |= (reasons == GAPPY)[half].T & np.isfinite(values) & ~has_other
    best = np.fmin.reduce(only(rank, is_used), axis=0)
    poa = median(only(values, is_used & (rank == best)), axis=0)
    return Reference(poa, best >= _FILLED_RANK_S, statuses)


def _statuses(reasons: np.ndarray, mount: Mount | None) -> np.ndarray:
    """Only a tracker can stow."""
    is_stowed = np.isin(reasons, ("lies_flat", "stuck_tilted")) & _is_tracker(mount)
    return np.select([reasons == SOUND, is_stowed], ["available", "stow"], "unavailable")


def _is_tracker(mount: Mount | None) -> bool:
    return mount is not None and mount.type != "fixed"


def _blocks(is_judged: Flags, half: Ints, interval_s: Ints, sensor_count: int) -> Iterator[Ints]:
    """Rows of the weather as half days by samples, with -1 after the last of a shorter one."""
    for length_s in np.unique(interval_s[is_judged]):
        rows = np.flatnonzero(is_judged & (interval_s == length_s))
        rows = rows[np.argsort(half[rows], kind="stable")]
        _, firsts, own = np.unique(half[rows], return_index=True, return_inverse=True)
        sample = np.arange(len(rows)) - firsts[own]
        laid = np.full((len(firsts), sample.max() + 1), -1)
        laid[own, sample] = rows
        size = _BLOCK_CELLS // (sensor_count**2 * laid.shape[1]) + 1
        yield from np.split(laid, range(size, len(laid), size))


def _judged(
    weather: Columns,
    measured: Floats,
    rows: Ints,
    is_contradicted: Flags,
    mount: Mount | None,
    options: SensorOptions | None,
) -> np.ndarray:
    """The reasons of one of the `_blocks`, as half days by sensors."""

    def by_half_day(values: Floats) -> Floats:
        return only(values.reshape(-1, *rows.shape), rows >= 0).swapaxes(0, 1)

    own = rows_of(weather, rows.ravel())
    sky = measured_sky(own)
    # A measured diffuse share leaves much less doubt than a modelled one.
    is_split = np.isfinite(np.fmax(own.get("dhi", np.nan), own.get("dni", np.nan)))
    doubt = _DIFFUSE_DOUBT * np.where(is_split, 1 / 3, 1)
    return pyranometers.judge_half_days(
        by_half_day(measured[:, rows]),
        by_half_day(sky.ghi)[:, 0],
        Shapes(*map(by_half_day, _shapes(clear_sky(own), mount, []))),
        Shapes(*map(by_half_day, _shapes(sky, mount, [-doubt, doubt]))) if mount else None,
        interval_s=own["interval_s"][0],
        options=options or SensorOptions(),
        is_fixed=not _is_tracker(mount),
        is_contradicted=is_contradicted,
    )


def _shapes(sky: irradiance.Sky, mount: Mount | None, diffuse_changes: list[Floats]) -> Shapes:
    if mount is None:
        # Without a plane to expect, lying flat is no fault.
        return Shapes(sky.ghi[None], sky.ghi[None])
    share = divide(sky.dhi, sky.ghi, 1)
    skies = [sky, *(irradiance.with_diffuse_share(sky, share + one) for one in diffuse_changes)]
    tracking, held = [mount_irradiance(one, mount) for one in skies], [sky.ghi]
    if diffuse_changes and mount.bifaciality:
        # Bifacial modules stand where the ground may be white, which fills in what a tilt loses.
        tracking.append(mount_irradiance(sky, mount, albedo=irradiance.BRIGHTEST_ALBEDO))
    if mount.type == "single_axis":
        held.append(plane_irradiance(sky, *held_surface(mount, mount.max_angle_deg * _HELD_AT)))
    elif mount.type == "dual_axis":
        held.append(plane_irradiance(sky, _HELD_TILTS_DEG, mount.azimuth_deg + _HELD_TURNS_DEG))
    # Rounded, since the last bits of vector arithmetic depend on the array's length.
    return Shapes(np.array(tracking).round(6), np.vstack(held).round(6))


def _on_all_grids(weather: Columns, logs: Columns, mount: Mount | None) -> Floats:
    """The values and their ranks, as sensors by rows of the weather. A lower rank is better."""
    cloudless = clear_sky(weather)
    clear = (mount_irradiance(cloudless, mount) if mount else cloudless.ghi).round(6) + 1
    # A day's time between two days keeps each one's readings to itself.
    slot_s, log_s = (one["start_s"] + DAY_S * one["day"] for one in (weather, logs))
    slots = np.c_[slot_s, weather["interval_s"], clear]
    log = np.c_[log_s, logs["interval_s"], logs["value"], logs["is_filled"]].astype(float)
    laid = np.empty((2, logs["sensor"].max() + 1, len(slots)))
    for grid_id, sensor in product(np.unique(weather["grid_id"]), range(laid.shape[1])):
        rows = np.flatnonzero(weather["grid_id"] == grid_id)
        laid[:, sensor, rows] = _laid(log[logs["sensor"] == sensor], slots[rows])
    return laid


def _laid(log: Floats, slots: Floats) -> tuple[Floats, Floats]:
    """A sensor on other intervals. A longer reading follows the clear sky and keeps its mean."""
    (first, length, value, is_filled), (start_s, interval_s, clear) = log.T, slots.T
    # Cut time at the edges of both grids, so that each piece lies in one interval of each.
    cuts = np.unique(np.r_[start_s, start_s + interval_s, first, first + length])
    own, slot = _holding(cuts[:-1], first, length), _holding(cuts[:-1], start_s, interval_s)
    is_read = (own >= 0) & (slot >= 0) & np.isfinite(value[own])
    own, slot, seconds = own[is_read], slot[is_read], np.diff(cuts)[is_read]
    mean_clear = np.bincount(own, clear[slot] * seconds)[own] / np.bincount(own, seconds)[own]
    covered, insolation, filled, lengths = (
        label_sums(seconds * part, slot, len(start_s))
        for part in (1, value[own] * clear[slot] / mean_clear, is_filled[own], length[own])
    )
    values = only(divide(insolation, covered), covered >= interval_s / 2).round(9)
    is_patched = (filled > 0) | (covered < 0.8 * interval_s)
    return values, np.fmax(divide(lengths, covered), interval_s) + _FILLED_RANK_S * is_patched


def _holding(times_s: Floats, start_s: Floats, length_s: Floats) -> Ints:
    """The interval that holds each time, or -1. Of two that overlap, the later counts."""
    order = np.lexsort((-length_s, start_s))
    at = order[np.searchsorted(start_s[order], times_s, side="right") - 1]
    return np.where((times_s >= start_s[at]) & (times_s < (start_s + length_s)[at]), at, -1)
