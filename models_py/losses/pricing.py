"""Pricing one device's shortfall, cause by cause, up to the dirt.

Each cause loses what its removal would regain once the causes before it are gone.
"""

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, known, median, only, upper
from models_py.losses.ceiling import ceiling_kwh
from models_py.losses.detectors import MAX_SHARE, within_shortfall
from models_py.losses.diagnosis import Comparison, Diagnosis, diagnose
from models_py.losses.record import MIN_SHARE, DaySums, HourSums, Record
from models_py.losses.reference import Array, Common, clear_yield
from models_py.steps import day_scatter

# A whole plant whose high hours are this far down follows a load or an order, and is not too hot.
MAX_SAG = 0.25


class PricedDevice:
    """One device's days beside its references. `own` is its diagnosis against its peers."""

    def __init__(
        self, record: Record, array: Array, common: Common, device: int, is_snow: Flags
    ) -> None:
        self._record, self._array, self._common = record, array, common
        self._device, self._is_snow = device, is_snow[:, device]
        self._is_all_snow = (is_snow | ~(record.dc_kw > 0)).all(axis=1)
        self._place = list(array.members).index(device)
        self._days = DaySums(*(one[:, device] for one in record.days))
        self._hours = HourSums(*(one[:, device].copy() for one in record.hours))
        self._size_kw, self._shape = (
            record.size_kw[:, device, 0],
            array.peers.shapes[:, self._place],
        )
        self._is_own_rating = array.is_rating(record, device, self._days.own_limit_kw)
        self._is_stuck = record.is_stuck[:, device]
        self._is_stuck_alone = self._is_stuck & ~record.is_stuck[:, array.members].all(axis=1)
        self._peer_expected = array.peers.per_peer_poa * self._hours.free_peer_poa * self._shape
        self.own = self._against_peers() if array.has_peers else None
        shared = common.diagnosis.capacity
        # The device's output for each kWh per kW that the array's sound devices make.
        self._scale_kw, self._size, self._kept = self._size_kw, shared.size, 1 - shared.lost_share
        if self.own:
            self._scale_kw = self._size_kw * known(self.own.level, 1) * self.own.capacity.kept
            # A device that seems to gain when the majority loses has been spared.
            spared = np.minimum(self.own.capacity.size, 1 / self._kept)
            self._size = self._size * self.own.capacity.size / spared
            self._kept = self._kept * spared * (1 - self.own.capacity.lost_share)

    def frame(self) -> pd.DataFrame:
        record, hours, days, own = self._record, self._hours, self._days, self.own
        losses = self._limited_losses()
        self._add_uneven_losses(losses)
        self._add_snow(losses)
        self._add_even_losses(losses)
        dc_kw = record.dc_kw[:, self._device]
        usable = hours.poa * self._array.response.efficiency * self._shape
        restored = days.actual_kwh + sum(losses.values())
        performance, peer_kwh, peer_ratio = self._common.performance, restored, restored * np.nan
        reference = np.where(record.is_measured, "physics", "envelope")
        if own:
            performance = only(performance * own.ratio / own.capacity.kept, own.is_sound)
            rest = np.nansum(self._peer_expected * self._scale_kw[:, None] - hours.free_kwh, axis=1)
            is_explained = self._is_snow | own.days_of("derating") | own.days_of("shading")
            peer_kwh = restored + np.where(is_explained | (losses["trackers"] > 0), 0, rest)
            peer_ratio = self._peer_ratio(losses)
        by_neighbours = self._as_neighbours(hours.poa) * dc_kw[:, None]
        has_neighbours = np.asarray((by_neighbours > 0).any(axis=1))
        by_peers = np.where(record.is_measured, "peers_and_physics", "peers")
        reference = np.where(has_neighbours | bool(own), by_peers, reference)
        # The hours that neighbours do not show count as they were.
        gap = np.minimum(by_neighbours, record.rated_kwh(hours.poa, self._device))
        gap = np.nansum(gap * divide(hours.free_poa, hours.poa) - hours.free_kwh, axis=1)
        stopped = losses["outage"] + losses["snow"] + losses["derating"] + losses["curtailment"]
        return pd.DataFrame(
            {
                "device_id": record.device_ids[self._device],
                "local_date": record.dates,
                "reference": reference,
                "is_measured": record.is_measured,
                "is_snow": self._is_snow,
                "actual_kwh": only(days.actual_kwh, dc_kw > 0),
                **losses,
                "restored_kwh": restored,
                "nameplate_kwh": usable.sum(axis=1) * dc_kw * self._size,
                "ceiling_kwh": ceiling_kwh(record, self._device, hours.poa.sum(axis=1)),
                "peer_kwh": peer_kwh,
                "peer_ratio": peer_ratio,
                "neighbour_kwh": only(days.actual_kwh + gap + stopped, has_neighbours),
                "performance": only(performance, dc_kw > 0),
                "capped_share": divide(hours.capped_poa.sum(axis=1), hours.poa.sum(axis=1), 0),
                "smallest_own_step": -np.expm1(-own.smallest_step) if own else np.nan,
                "smallest_shared_step": -np.expm1(-self._common.diagnosis.smallest_step),
            }
        )

    def _against_peers(self) -> Diagnosis:
        record, days = self._record, self._days
        least = self._array.peers.sound_levels[self._place]
        given = Comparison(
            self._hours.free_kwh / self._size_kw[:, None],
            self._peer_expected,
            divide(self._hours.free_poa, record.sky.poa),
            days.peak_kw / self._size_kw,
            only(days.own_limit_kw, ~self._is_own_rating & ~self._is_snow),
            ~self._is_snow & ~self._is_stuck,
            record.options.min_peer_step,
        )
        # Without ratings, a device that is far below the others is taken to be smaller.
        usual = median(divide(given.actual.sum(axis=1), np.nansum(given.expected, axis=1)))
        is_smaller = not record.has_ratings and usual < 1 - MIN_SHARE
        return diagnose(given._replace(least_start=np.nan if is_smaller else least), record)

    def _peer_ratio(self, losses: dict[str, Floats]) -> Floats:
        """The day's output over what a sound peer of the same rating made, limits and all."""
        days, dc_kw = self._days, self._record.dc_kw[:, self._device]
        lost = losses["derating"] * (days.own_kwh > 0) + losses["outage"]
        made = np.nansum(only(self._hours.free_kwh, self._peer_expected >= 0), axis=1)
        others = days.clipped_kwh + days.shared_kwh + days.own_kwh + days.stopped_kwh
        others = others + days.stowed_kwh
        return divide(made + others, np.nansum(self._peer_expected, 1) * dc_kw + others + lost)

    def _by_sensor(self, poa: Floats, yields: Floats) -> Floats:
        """By hour, what the device would have made of this irradiation at these daily yields."""
        return poa * self._array.transmission * self._shape * (yields * self._scale_kw)[:, None]

    def _as_neighbours(self, poa: Floats) -> Floats:
        """By hour, what a kW of a sound device would have made, going by other plants."""
        return self._common.by_neighbours * self._shape * poa

    def _expected(self, peer_poa: Floats, poa: Floats) -> Floats:
        """By hour, what the device would have made: as its peers did, else by the sensor."""
        record, hours = self._record, self._record.hours
        rate = self._array.peers.per_peer_poa * self._shape
        if not self.own:
            # A lone neighbour still knows the day's weather better than the calendar does.
            rates = divide(hours.free_kwh.sum(2), hours.free_peer_poa.sum(2) * record.dc_kw)
            has_neighbour = ~record.is_measured & ((record.dc_kw > 0).sum(axis=1) > 1)
            rate = only(median(only(rates, rates > 0)), has_neighbour)[:, None]
        by_peers = rate * peer_poa * self._scale_kw[:, None]
        left_kw = self._scale_kw * (1 - self._common.diagnosis.capacity.lost_share)
        left_kw = only(left_kw, record.is_remote | ~record.is_measured)
        by_peers = known(by_peers, self._as_neighbours(poa) * left_kw[:, None])
        return known(by_peers, self._by_sensor(poa, self._common.day_yield))

    def _limited_losses(self) -> dict[str, Floats]:
        """The losses of the intervals that were at a limit or stopped."""
        days, hours = self._days, self._hours
        capped = self._by_sensor(
            hours.capped_poa, clear_yield(self._record, self._array, self._common)
        )
        per_poa = divide(
            capped.sum(axis=1), days.clipped_poa + days.shared_poa + days.stowed_poa, 0
        )
        lone = np.nansum(self._expected(hours.lone_peer_poa, hours.lone_poa), axis=1)
        per_peer = divide(lone, days.own_peer_poa + days.stopped_peer_poa, 0)

        def split(expected: Floats, made: Floats, over: Floats) -> tuple[Floats, Floats]:
            lost = np.maximum(expected - np.maximum(made, 0), 0)
            above = np.minimum(expected * over, lost)
            return lost - above, above

        shared, shared_above = split(per_poa * days.shared_poa, days.shared_kwh, days.shared_over)
        own, own_above = split(per_peer * days.own_peer_poa, days.own_kwh, days.own_over)
        down, above = split(per_peer * days.stopped_peer_poa, days.stopped_kwh, days.stopped_over)
        is_rating = self._array.is_rating(self._record, self._device, days.shared_limit_kw)
        # The curve of an array that stands still can be level by chance.
        is_chance = self._is_stuck & (days.shared_limit_kw > 0) & (not self._array.has_peers)
        shared = np.where(is_chance & ~is_rating, 0, shared)
        clipping = np.maximum(per_poa * days.clipped_poa - days.clipped_kwh, 0) + above
        clipping += shared_above + own_above + shared * is_rating + own * self._is_own_rating
        is_fault = np.zeros(len(shared), dtype=bool)
        for fault in self._common.diagnosis.faults:
            is_fault[fault.spell.days] |= fault.plateau > 0
        is_fault &= days.shared_limit_kw > 0
        return {
            "curtailment": shared * ~is_rating * ~is_fault,
            "outage": down + np.maximum(days.part_down_kwh, 0),
            "derating": own * ~self._is_own_rating + shared * ~is_rating * is_fault,
            "clipping": clipping,
            "stow": np.maximum(per_poa * days.stowed_poa - days.stowed_kwh, 0),
        }

    def _add_uneven_losses(self, losses: dict[str, Floats]) -> None:
        """The losses that take some of the freely running hours and leave the others."""
        record, hours, shared = self._record, self._hours, self._common.diagnosis
        made, expected = hours.free_kwh, self._expected(hours.free_peer_poa, hours.free_poa)
        as_peers, most = (
            expected if self.own else made,
            record.rated_kwh(hours.free_poa, self._device),
        )
        unshaded = hours.free_poa * self._array.response.efficiency * self._shape
        unshaded = unshaded * (self._common.usual_yield * self._scale_kw)[:, None]

        def lacking(expected: Floats, made: Floats, is_on: Flags) -> Floats:
            lost = np.maximum(np.nansum(expected - made, axis=1), 0)
            return np.where(is_on & ~self._is_snow, lost, 0)

        is_mapped = self._array.response.is_shaded & (record.beam > 0)
        tracks = record.is_measured & (~self._is_stuck | self._is_stuck_alone)
        losses["shading"] = lacking(only(unshaded, is_mapped), as_peers, tracks)
        unshaded = only(unshaded, ~is_mapped)
        losses["shading"] += lacking(unshaded, as_peers, shared.days_of("shading") & tracks)
        for fault in (one for one in shared.faults if one.cause == "derating"):
            is_on = shared._replace(faults=[fault]).days_of("derating") & record.is_measured
            follows_load = fault.depth > MAX_SAG and np.isnan(fault.plateau)
            name = "curtailment" if follows_load else "derating"
            losses[name] += lacking(np.minimum(unshaded, most), as_peers, is_on)
        losses["trackers"] = lacking(expected, made, self._is_stuck_alone)
        if self.own:
            is_derated = self.own.days_of("derating") & ~self._is_stuck
            losses["derating"] += lacking(np.minimum(expected, most), made, is_derated)
            losses["shading"] += lacking(
                expected, made, self.own.days_of("shading") & ~self._is_stuck
            )

    def _add_snow(self, losses: dict[str, Floats]) -> None:
        """Snow takes all that the day lacks, whatever its intervals looked like."""
        poa = self._hours.poa
        expected = self._by_sensor(poa, self._common.usual_yield)
        if self.own:
            # Without a sensor, the devices that are bare show the weather.
            hours, size_kw = self._record.hours, self._record.size_kw
            at = self._is_snow & ~self._record.is_measured & ~self._is_all_snow
            best = upper(divide(hours.free_kwh[at], hours.free_poa[at] * size_kw[at]), axis=1)
            expected[at] = known(best, 0) * poa[at] * self._scale_kw[at, None]
        unclipped = np.minimum(expected, self._record.rated_kwh(poa, self._device)).sum(axis=1)
        lost = np.maximum(unclipped - np.maximum(self._days.actual_kwh, 0), 0)
        for name in losses:
            losses[name] = np.where(self._is_snow, 0, losses[name])
        losses["clipping"] += known(expected.sum(axis=1) - unclipped, 0) * self._is_snow
        losses["snow"] = known(lost, 0) * self._is_snow

    def _add_even_losses(self, losses: dict[str, Floats]) -> None:
        """The losses that take a share of every hour. None may exceed what the day lacks."""
        record, common = self._record, self._common
        so_far = np.maximum(self._days.actual_kwh, 0) + sum(
            losses[name] for name in losses if name not in ("shading", "trackers", "stow")
        )
        live = record.live_share[:, self._device]
        usual = self._by_sensor(self._hours.poa, common.usual_yield).sum(axis=1)
        usual = only(usual / live, record.is_measured)
        # Dead strings are counted from their currents, so they may pass the shortfall by its noise.
        noise = np.fmax(2 * day_scatter(common.performance), record.options.min_peer_step / 2)
        room = np.maximum(known(usual * (1 + noise) - so_far, np.inf), 0)
        losses["strings"] = np.minimum(so_far * (1 - live) / live, room)
        so_far = so_far + losses["strings"]

        stuck = record.stuck_share[:, self._device]
        is_on, is_rough = self._is_stuck | (stuck > 0), ~record.flag("has_split")
        claimed = within_shortfall(so_far * stuck / (1 - stuck), usual - so_far, is_on, is_rough)
        # Peers show nothing under a shared limit, whose loss was priced as if the trackers worked.
        hidden = claimed * divide(self._days.shared_poa, self._hours.poa.sum(axis=1), 0)
        hidden = np.where(self._is_stuck_alone, np.fmin(hidden, losses["curtailment"]), 0)
        losses["curtailment"] = losses["curtailment"] - hidden
        alone = losses["trackers"] / live + hidden
        losses["trackers"] = np.where(self._is_stuck_alone, alone, claimed)
        so_far = so_far - hidden + losses["trackers"]

        kept = np.maximum(self._kept, 1 - MAX_SHARE)
        losses["capacity"] = so_far * (1 - kept) / kept
        losses["shading"] = losses["shading"] / kept / live
