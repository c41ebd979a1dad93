"""What the detectors found, as the states of one device on each day. None of it is in kWh."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import convolve1d

from models_py.arrays import Flags, Floats, divide, known, median, only, upper
from models_py.losses.detectors import stuck_by_hour
from models_py.losses.diagnosis import Comparison, Diagnosis, diagnose
from models_py.losses.plateaus import LIMIT_TOLERANCE, MIN_EXCESS
from models_py.losses.record import (
    ALIKE,
    MAX_PR,
    MAX_SHARE,
    MIN_SHARE,
    TYPICAL_PR,
    DaySums,
    Record,
    day_ratio,
    netted,
)
from models_py.losses.reference import Array, Common
from models_py.losses.spells import days_in
from models_py.steps import day_scatter
from models_py.windows import MONTH, settled

# A whole plant whose high hours are this far down follows a load or an order, and is not too hot.
MAX_SAG = 0.25


class HourStates(NamedTuple):
    """Days by hours of solar time. The first four are kW for each kW/m2 of logged irradiance.

    `nameplate` times the sound yield is the physical reference. `by_sensor` is what the array
    gives as it is, faults included, and `by_peers` the same going by other inverters or plants.
    `by_neighbours` is its sound output going by other plants. Then come the shares that are lost,
    of which `sag` is derating without a plateau. An hour `is_held` by a load or a battery.
    """

    nameplate: Floats
    by_sensor: Floats
    by_peers: Floats
    by_neighbours: Floats
    shading: Floats
    trackers: Floats
    sag: Floats
    is_held: Floats


def states_frame(record: Record, device: int, hours: HourStates, **days: object) -> pd.DataFrame:
    """A row for each day with data. Its `hours` are the bytes that `hour_states` reads."""
    gains = [record.poa_gain] * 4 + [1] * 4
    laid = np.stack(np.broadcast_arrays(*map(np.multiply, hours, gains), record.sky.poa)[:-1], 1)
    poa, dc_kw = record.hours.of(device).poa, record.dc_kw[:, device]
    frame = pd.DataFrame(
        {
            "device_id": record.device_ids[device],
            "local_date": record.dates,
            "is_measured": record.is_measured,
            "hours": list(map(bytes, laid.astype(np.float32))),
            "nameplate_kwh": np.nansum(hours.nameplate * poa, axis=1),
            "ceiling_kwh": _ceiling_kwh(record, device, poa.sum(axis=1)),
            **days,
        }
    )
    return frame if (dc_kw > 0).all() else frame[dc_kw > 0]


def _ceiling_kwh(record: Record, device: int, poa: Floats) -> Floats:
    """The most that the rating gives in the day's measured `poa`, or facing a clear sun.

    A rating that is unknown, or that the output has shown to be too low, is raised to match.
    """
    actual, dc_kw = record.days.actual_kwh[:, device], record.dc_kw[:, device]
    poa, rated_kw = only(poa, record.is_measured), dc_kw * record.is_rated
    shown_kw = (
        upper(settled(only(divide(actual, poa), record.is_bright), record.dates)) / TYPICAL_PR
    )
    by_sensor = MAX_PR * poa * np.maximum(rated_kw, shown_kw)
    peak_kw = record.top_kw[device] / (MAX_PR if record.is_rated else TYPICAL_PR**2)
    by_sky = np.fmax(rated_kw, peak_kw) * record.best_insolation
    return np.fmax(np.fmin(by_sensor, only(by_sky, by_sky > 0)), actual)


def hour_states(days: pd.DataFrame) -> HourStates:
    laid = np.frombuffer(b"".join(days["hours"]), np.float32)
    return HourStates(*laid.reshape(len(days), len(HourStates._fields), -1).swapaxes(0, 1))


def _own_plateau(record: Record, device: int, is_bent: Flags) -> Floats:
    """A curve that shade or stuck trackers bend can be level by chance, but a cap is not passed."""
    plateau, peak = record.days.own_limit_kw[:, device], record.days.peak_kw[:, device]
    is_cap = ~is_bent | (peak < plateau * (1 + LIMIT_TOLERANCE))
    return only(plateau, is_cap & ~record.is_commanded[:, device])


def against_peers(record: Record, array: Array, device: int, is_snow: Flags) -> Diagnosis:
    size_kw, hours = record.size_kw[:, device], record.hours.of(device)
    place = list(array.members).index(device)
    plateau = _own_plateau(record, device, record.is_stuck[:, device])
    given = Comparison(
        hours.free_kwh / size_kw,
        array.peers.per_peer_poa * hours.free_peer_poa * array.peers.shapes[:, place],
        divide(hours.free_poa, record.sky.poa),
        record.days.peak_kw[:, device] / size_kw[:, 0],
        only(plateau, ~array.is_rating(record, device, plateau) & ~is_snow),
        ~(is_snow | record.is_stuck[:, device] | record.is_commanded.any(axis=1)),
        record.options.min_peer_step,
    )
    # Without ratings, a device that is far below the others is taken to be smaller.
    usual = median(divide(given.actual.sum(axis=1), np.nansum(given.expected, axis=1)))
    is_smaller = not record.has_ratings and usual < 1 - MIN_SHARE
    least = np.nan if is_smaller else array.peers.sound_levels[place]
    return diagnose(given._replace(least_start=least), record)


class Device:
    """One device beside its references. `own` is its diagnosis against its peers, if it has any."""

    def __init__(self, common: Common, device: int, is_snow: Flags) -> None:
        record, array = common.record, common.array
        self.record, self.array, self.common, self.device = record, array, common, device
        self.is_snow = is_snow[:, device]
        self.is_stuck_alone = record.is_stuck[:, device] & ~array.is_stuck
        self.own = against_peers(record, array, device, self.is_snow) if array.has_peers else None
        self.days = DaySums(*(one[:, device] for one in record.days))
        self.hours = record.hours.of(device)
        shape = array.peers.shapes[:, list(array.members).index(device)]
        shared, scale_kw = common.diagnosis.capacity, record.size_kw[:, device, 0]
        self.size, self.kept = shared.size, 1 - shared.lost_share
        if self.own:
            scale_kw = scale_kw * known(self.own.level, 1) * self.own.capacity.kept
            # A device that seems to gain when the majority loses has been spared.
            spared = np.minimum(self.own.capacity.size, 1 / self.kept)
            self.size = self.size * self.own.capacity.size / spared
            self.kept = self.kept * spared * (1 - self.own.capacity.lost_share)
        # Its output for each kWh per kW that the array's sound devices make, and with no fault.
        self.scale_kw, self.rating_kw = shape * scale_kw[:, None], shape * record.dc_kw[:, [device]]
        self.by_peers = array.peers.per_peer_poa * self.scale_kw
        self.usual = array.transmission * self.scale_kw * common.usual_yield[:, None]
        self.by_sensor = array.transmission * self.scale_kw * common.clear_yield[:, None]

    def states(self, is_snow: Flags) -> pd.DataFrame:
        """`is_snow` is for all devices of the record."""
        record, common, hours, own = self.record, self.common, self.hours, self.own
        shade, sag, is_held = self._shared_shares()
        own_shade, own_sag, own_stuck = self._own_shares()
        stuck = self._simulated_stuck()
        left = (1 - own_shade) * (1 - own_stuck)
        # A day's own yield is one level, while stuck trackers take most from some hours.
        is_bent = (stuck > 0).any(axis=1, keepdims=True) & record.is_measured[:, None]
        by_sensor = np.where(is_bent, self.usual * (1 - stuck), self.by_sensor) * left
        states = HourStates(
            nameplate=self.array.response.efficiency * self.rating_kw * self.size[:, None],
            by_sensor=np.where(self.is_snow[:, None], self._when_bare(is_snow), by_sensor),
            by_peers=self._by_others(sag) * left,
            by_neighbours=common.by_neighbours * self.rating_kw,
            shading=1 - (1 - shade) * (1 - own_shade),
            trackers=np.maximum(stuck, own_stuck),
            sag=1 - (1 - sag) * (1 - own_sag),
            is_held=is_held.astype(float),
        )
        unsagged = hours.free_kwh / (1 - states.sag)
        live = self._live_share(unsagged)
        kept = np.maximum(self.kept, 1 - MAX_SHARE)
        restored = unsagged / (1 - states.trackers)
        unshaded = (restored / (1 - states.shading)).sum(axis=1)
        performance = common.performance
        if own:
            performance = only(performance * own.ratio / own.capacity.kept, own.is_sound)
        return states_frame(
            record,
            self.device,
            states,
            **self._caps(by_sensor),
            has_peers=bool(own) | (states.by_neighbours > 0).any(axis=1),
            is_snow=self.is_snow,
            strings=1 - live,
            capacity=1 - kept,
            stopped_gain=divide(common.day_yield, common.clear_yield),
            restored_kwh=only(unshaded / live / kept, ~is_held.any(axis=1) & ~self.is_snow),
            offered_kwh=np.nansum(states.nameplate * hours.free_poa, axis=1),
            shaded_share=1 - divide(restored.sum(axis=1), unshaded, 1),
            stuck_share=1 - divide(unsagged.sum(axis=1), restored.sum(axis=1), 1),
            capped_share=divide(hours.capped_poa.sum(axis=1), hours.poa.sum(axis=1), 0),
            performance=performance,
            peer_ratio=self._peer_ratio() if own else np.nan,
            smallest_own_step=-np.expm1(-own.smallest_step) if own else np.nan,
            smallest_shared_step=-np.expm1(-common.diagnosis.smallest_step),
        )

    def _simulated_stuck(self) -> Floats:
        """What limits hide of the trackers' loss is part of the day's simulation, not an extra."""
        hours, simulated = self.hours, self.record.stuck_share[:, self.device]
        seen = stuck_by_hour(self.record, self.device, self.usual, self.is_stuck_alone)
        share = self._through_limits(seen, (seen > 0).any(axis=1) | self.array.is_stuck)
        most = np.maximum(np.nansum(seen * hours.free_poa, 1), simulated * hours.poa.sum(axis=1))
        kept = divide(only(most, simulated > 0), (share * hours.poa).sum(axis=1), 1)
        kept = np.fmin(kept, 1)
        # Where only clipping hides hours, those of the days around are as good a guide.
        only_clips = hours.capped_poa.sum(axis=1) <= self.days.clipped_poa + 1e-6
        return share * np.where(only_clips, (1 + kept) / 2, kept)[:, None]

    def _shared_shares(self) -> tuple[Floats, Floats, Flags]:
        """The shade and the sag that the whole array has, and the hours in which it was held."""
        record, found, response = self.record, self.common.diagnosis, self.array.response
        poa = self.hours.free_poa
        made = self.hours.free_kwh
        if self.own:
            made = known(self.by_peers * self.hours.free_peer_poa, self.usual * poa)
        unshaded = self.usual / (1 - np.minimum(response.shade, MAX_SHARE)) * poa
        is_mapped = response.is_shaded & (record.beam > 0)
        tracks = record.is_measured & ~self.array.is_stuck
        mapped = self._lacking(only(unshaded, is_mapped), made, tracks, response.shade)
        unshaded = only(unshaded, ~is_mapped)
        new = self._lacking(unshaded, made, found.days_of("shading") & tracks)
        sags = (one for one in found.faults if one.cause == "derating" and np.isnan(one.plateau))
        follows_load = days_in((one.spell for one in sags if one.depth > MAX_SAG), len(tracks))
        most = np.minimum(unshaded, record.rated_kwh(poa, self.device))
        sag = self._lacking(most, made, found.days_of("derating") & record.is_measured)
        is_held = follows_load[:, None] & (sag > 0)
        return np.maximum(mapped, new), sag * ~is_held, is_held

    def _own_shares(self) -> list[Floats]:
        """What shade, a sag and stuck trackers take from each hour, against the peers."""
        if not self.own:
            return [np.zeros(self.usual.shape)] * 3
        # While its peers clip, a weak device runs freely, and only the sensor shows what it lacks.
        by_sensor = only(self.by_sensor * self.hours.free_poa, self.record.is_measured[:, None])
        expected = known(self.by_peers * self.hours.free_peer_poa, by_sensor)
        made = self.hours.free_kwh
        most = np.minimum(expected, self.record.rated_kwh(self.hours.free_poa, self.device))
        tracks = ~self.record.is_stuck[:, self.device]
        return [
            self._lacking(expected, made, self.own.days_of("shading") & tracks),
            self._lacking(most, made, self.own.days_of("derating") & tracks),
            self._lacking(expected, made, self.is_stuck_alone),
        ]

    def _lacking(
        self, expected: Floats, made: Floats, is_on: Flags, hidden: Floats | None = None
    ) -> Floats:
        """The share that each hour lacks on the days of a fault."""
        if not (is_on := is_on & ~self.is_snow).any():
            return np.zeros(made.shape)
        share = divide(netted(only(expected - made, is_on[:, None])), expected)
        return self._through_limits(share, is_on, hidden)

    def _through_limits(self, seen: Floats, is_on: Flags, hidden: Floats | None = None) -> Floats:
        """A share holds where a limit or a stop hides it: as in that hour of the weeks around."""
        free, poa, beam = self.hours.free_poa, self.hours.poa, self.record.beam
        if hidden is None:
            weight = only(free, is_on[:, None] & ~np.isnan(seen))
            lost, lit = (
                convolve1d(known(weight * one, 0), np.ones(MONTH), axis=0, mode="constant")
                for one in (seen, beam)
            )
            hidden = beam * divide(lost, lit + MIN_SHARE, 0)
        share = divide(known(seen, 0) * free + hidden * (poa - free), poa, 0)
        return np.clip(share * (is_on & ~self.is_snow)[:, None], 0, MAX_SHARE)

    def _by_others(self, shared_sag: Floats) -> Floats:
        """As its peers, else as the other of two inverters, else as neighbouring plants did."""
        record, hours, by_peers = self.record, self.record.hours, self.by_peers / (1 - shared_sag)
        if not self.own:
            rates = divide(hours.free_kwh.sum(2), hours.free_peer_poa.sum(2) * record.dc_kw)
            has_twin = ~record.is_measured & ((record.dc_kw > 0).sum(axis=1) > 1)
            by_peers = only(median(only(rates, rates > 0)), has_twin)[:, None] * self.scale_kw
        kept = 1 - self.common.diagnosis.capacity.lost_share
        kept = only(kept, record.is_remote | ~record.is_measured)[:, None]
        return known(by_peers, self.common.by_neighbours * self.scale_kw * kept)

    def _when_bare(self, is_snow: Flags) -> Floats:
        """Without a sensor, the devices that have no snow on them show the weather."""
        record, hours, found = self.record, self.record.hours, self.usual.copy()
        at = self.is_snow & ~record.is_measured & (~is_snow & (record.dc_kw > 0)).any(axis=1)
        if self.own and at.any():
            best = divide(hours.free_kwh[at], hours.free_poa[at] * record.size_kw[at])
            found[at] = known(upper(best, axis=1), 0) * self.scale_kw[at]
        return found

    def _live_share(self, made: Floats) -> Floats:
        """Dead strings are counted from currents. The output must bear them out, within noise."""
        record, live = self.record, self.record.live_share[:, self.device]
        usual = np.nansum(self.usual * self.hours.free_poa, axis=1) / live
        scatter = day_scatter(settled(self.common.performance, record.dates))
        noise = np.fmax(2 * scatter, record.options.min_peer_step / 2)
        shown = only(divide(made.sum(axis=1), usual * (1 + noise)), record.is_measured)
        return np.minimum(np.fmax(live, shown), 1)

    def _caps(self, by_sensor: Floats) -> dict[str, Floats | Flags]:
        """Its rating and its derating in kW, and the days on which a shared plateau is a limit."""
        record, shared_kw = self.record, self.days.shared_limit_kw
        is_shaded = (self.own or self.common.diagnosis).days_of("shading")
        is_bent = record.is_stuck[:, self.device] | is_shaded
        own_kw = _own_plateau(record, self.device, is_bent)
        is_own, is_shared = (
            self.array.is_rating(record, self.device, one) for one in (own_kw, shared_kw)
        )
        shown_kw = np.fmin(only(own_kw, is_own), only(shared_kw, is_shared))
        rated_kw = np.fmax(record.rated_kw[:, self.device], median(settled(shown_kw, record.dates)))
        # Behind one meter, the inverters that still run clip at their own share of the rating.
        left_kw = only(rated_kw * self.kept, (self.kept < ALIKE) & (not self.own))
        is_left = np.abs(shared_kw / left_kw - 1) < MIN_EXCESS
        shown_kw, is_shared = np.where(is_left, shared_kw, shown_kw), is_shared | is_left
        limits = (one.spell for one in self.common.diagnosis.faults if one.plateau > 0)
        cap_kw, is_fault = np.full(len(own_kw), np.nan), days_in(limits, len(own_kw))
        seen_kw = np.fmin(only(own_kw, ~is_own), only(shared_kw, is_fault & ~is_shared))
        for fault in (self.own.faults if self.own else []) + self.common.diagnosis.faults:
            if fault.plateau > 0:
                cap_kw[fault.spell.days] = median(seen_kw[fault.spell.days])
        # A plateau is chance if the array stands still, or could not have given more.
        rate = day_ratio(by_sensor * self.hours.capped_poa, self.hours.capped_poa)
        excess_kwh = rate * self.days.shared_poa - (1 + MIN_EXCESS / 2) * self.days.shared_kwh
        is_chance = (excess_kwh < 0) | record.is_stuck[:, self.device] & (not self.own)
        is_curtailed = (shared_kw > 0) & ~(is_shared | is_fault | is_chance)
        return {
            # What a shaded or stuck device could have given is too unsure to prove a limit.
            "excess_kwh": np.where(is_bent, np.fmin(excess_kwh, 0), excess_kwh),
            "rating_kw": known(shown_kw, rated_kw),
            "derating_kw": only(known(seen_kw, cap_kw), ~self.is_snow),
            "is_curtailed": (is_curtailed | record.is_commanded[:, self.device]) & ~self.is_snow,
        }

    def _peer_ratio(self) -> Floats:
        """The day's output over what a sound peer of the same rating made, limits and all."""
        days, hours = self.days, self.hours
        rate = self.array.peers.per_peer_poa * self.rating_kw
        free = hours.free_kwh.sum(axis=1, where=rate >= 0)
        lone = days.actual_kwh - hours.free_kwh.sum(axis=1) - days.capped_kwh
        peer = known(rate, self.usual) * hours.lone_peer_poa + known(rate * hours.free_peer_poa, 0)
        return divide(free + days.capped_kwh + lone.clip(0), np.nansum(peer, 1) + days.capped_kwh)
