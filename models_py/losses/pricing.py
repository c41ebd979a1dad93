"""Pricing one device's shortfall, cause by cause, up to the dirt.

Each cause loses what its removal would regain once the causes before it are gone.
"""

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, known, only, quantile
from models_py.losses.detectors import within_shortfall
from models_py.losses.diagnosis import PEERS, PHYSICS, Comparison, Diagnosis, diagnose
from models_py.losses.record import DaySums, HourSums, Record
from models_py.losses.reference import Common, Group, clear_yield
from models_py.losses.steps import day_scatter

# A whole plant whose high hours are this far down follows a load or an order, and is not too hot.
MIN_LOAD_FOLLOWING_DEPTH = 0.25
# Dead strings are counted from their own currents, so they may pass the shortfall by its noise.
STRING_SCATTERS = 2.0


class PricedDevice:
    """One device's days beside its references."""

    def __init__(
        self, record: Record, group: Group, common: Common, device: int, is_snow: Flags
    ) -> None:
        self._record, self._group, self._common = record, group, common
        self._device, self._is_snow = device, is_snow
        self._days = DaySums(*(one[:, device] for one in record.days))
        self._hours = HourSums(*(one[:, device].copy() for one in record.hours))
        self._size_kw, self._rated_kw = record.size_kw[:, device, 0], record.rated_kw[:, device]
        self._is_own_rating = group.is_rating(record, device, self._days.own_limit_kw)
        self.own = self._against_peers() if group.has_peers else None
        shared, ones = common.diagnosis.steps, np.ones(len(is_snow))
        self._own_kept = 1 - self.own.steps.lost_share if self.own else ones
        self._kept = self._own_kept * (1 - shared.lost_share)
        # The device's output for each kWh per kW that the group's sound devices make.
        self._sound_kw = self._size_kw * (self.own.level * self.own.steps.size if self.own else 1)
        self._scale_kw = self._sound_kw * self._own_kept

    def frame(self) -> pd.DataFrame:
        record, hours, days = self._record, self._hours, self._days
        losses = self._held_losses()
        self._add_uneven_losses(losses)
        self._add_snow(losses)
        actual = np.maximum(days.actual_kwh, 0)
        so_far = actual + sum(
            losses[name] for name in losses if name not in ("shading", "trackers")
        )
        self._add_shared_losses(losses, so_far)

        light = hours.free_light + hours.capped_light + hours.held_light
        size = self._common.diagnosis.steps.size * (self.own.steps.size if self.own else 1)
        dc_kw = record.dc_kw[:, self._device]
        light_kwh = (light * self._group.response.efficiency).sum(axis=1) * dc_kw * size
        restored = days.actual_kwh + sum(losses.values())
        performance, peer_kwh, peer_ratio = self._common.performance, restored, restored * np.nan
        if self.own:
            to_sound = self.own.ratio / self._own_kept / self.own.steps.size
            performance = only(performance * to_sound, self.own.is_sound)
            due = self._peer_due() * self._scale_kw[:, None]
            rest = np.nansum(due - hours.free_kwh, axis=1)
            is_explained = self._is_snow | self.own.is_derated | self.own.is_shaded
            is_explained |= losses["trackers"] > 0
            peer_kwh = restored + np.where(is_explained, 0, rest)
            peer_ratio = self._peer_ratio(losses)
        reference = np.where(record.is_measured, "physics", "envelope")
        if self.own:
            reference = np.where(record.is_measured, "peers_and_physics", "peers")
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
                "light_kwh": light_kwh,
                "peer_kwh": peer_kwh,
                "peer_ratio": peer_ratio,
                "performance": only(performance, dc_kw > 0),
                "capped_share": divide(hours.capped_light.sum(axis=1), light.sum(axis=1), 0),
            }
        )

    def _peer_due(self) -> Floats:
        return self._group.peers.per_drive * self._hours.free_drive

    def _peer_ratio(self, losses: dict[str, Floats]) -> Floats:
        """The day's output over what a sound peer of the same rating made, limits and all."""
        assert self.own
        own_limit = losses["derating"] * (self._days.own_kwh > 0)
        due = np.nansum(self._peer_due(), axis=1) * self._record.dc_kw[:, self._device]
        made = np.nansum(only(self._hours.free_kwh, self._peer_due() >= 0), axis=1)
        others = self._days.clipped_kwh + self._days.shared_kwh
        others = others + self._days.own_kwh + self._days.stopped_kwh
        return divide(made + others, due + others + own_limit + losses["outage"])

    def _against_peers(self) -> Diagnosis:
        record, days = self._record, self._days
        given = Comparison(
            self._hours.free_kwh / self._size_kw[:, None],
            self._peer_due(),
            divide(self._hours.free_light, record.sky.light),
            days.peak_kw / self._size_kw,
            only(days.own_limit_kw, ~self._is_own_rating & ~self._is_snow),
            ~self._is_snow & ~record.is_stuck[:, self._device],
        )
        return diagnose(given, record, PEERS)

    def _due(self, drive: Floats, light: Floats, yields: Floats) -> Floats:
        """By hour, what the device would have made: as its peers did, else from the light."""
        by_light = light * self._group.transmission * yields[:, None]
        if self.own:
            by_light = known(self._group.peers.per_drive * drive, by_light)
        else:
            # A lone neighbour still knows the day's weather better than the calendar does.
            hours, record = self._record.hours, self._record
            rate = divide(hours.free_kwh.sum(axis=2), hours.free_drive.sum(axis=2) * record.dc_kw)
            by_neighbour = drive * quantile(only(rate, rate > 0), 0.5)[:, None]
            has_neighbour = ~record.is_measured & ((record.dc_kw > 0).sum(axis=1) > 1)
            by_light = known(only(by_neighbour, has_neighbour[:, None]), by_light)
        return by_light * self._scale_kw[:, None]

    def _held_losses(self) -> dict[str, Floats]:
        """The losses of the intervals that were at a limit or stopped."""
        days, hours = self._days, self._hours
        at_limit = clear_yield(self._record, self._group, self._common) * self._scale_kw
        capped = (hours.capped_light * self._group.transmission).sum(axis=1) * at_limit
        per_light = divide(capped, days.clipped_light + days.shared_light, 0)
        held = np.nansum(self._due(hours.held_drive, hours.held_light, self._common.day_yield), 1)
        per_drive = divide(held, days.own_drive + days.stopped_drive, 0)

        def split(due: Floats, made: Floats, over: Floats) -> tuple[Floats, Floats]:
            lost = np.maximum(due - np.maximum(made, 0), 0)
            above = np.minimum(due * over, lost)
            return lost - above, above

        shared, shared_above = split(
            per_light * days.shared_light, days.shared_kwh, days.shared_over
        )
        own, own_above = split(per_drive * days.own_drive, days.own_kwh, days.own_over)
        stopped, above = split(per_drive * days.stopped_drive, days.stopped_kwh, days.stopped_over)
        is_rating = self._group.is_rating(self._record, self._device, days.shared_limit_kw)
        is_own_rating = self._is_own_rating
        # The curve of an array that stands still can be level by chance.
        is_stuck = self._record.is_stuck[:, self._device] & (not self._group.has_peers)
        shared = np.where(is_stuck & (days.shared_limit_kw > 0) & ~is_rating, 0, shared)
        clipping = np.maximum(per_light * days.clipped_light - days.clipped_kwh, 0)
        clipping += shared_above + own_above + above + shared * is_rating + own * is_own_rating
        return {
            "curtailment": shared * ~is_rating,
            "outage": stopped + np.maximum(days.part_down_kwh, 0),
            "derating": own * ~is_own_rating,
            "clipping": clipping,
        }

    def _add_uneven_losses(self, losses: dict[str, Floats]) -> None:
        """The losses that take some of the freely running hours and leave the others."""
        record, hours, common = self._record, self._hours, self._common
        made, zero = hours.free_kwh, np.zeros(len(self._is_snow))
        due = self._due(hours.free_drive, hours.free_light, common.day_yield)
        by_light = hours.free_light * self._group.response.efficiency
        unshaded = by_light * (common.usual_yield * self._scale_kw)[:, None]
        as_peers = due if self.own else made
        most = known(self._rated_kw[:, None] * divide(hours.free_light, record.sky.light), np.inf)

        def lacking(due: Floats, made: Floats, is_on: Flags) -> Floats:
            return np.where(is_on & ~self._is_snow, np.maximum(np.nansum(due - made, 1), 0), 0)

        is_mapped = self._group.response.is_shaded & (record.beam > 0)
        shared = common.diagnosis
        tracks = ~record.is_stuck[:, self._group.members].all(axis=1)
        losses["shading"] = lacking(
            only(unshaded, is_mapped), as_peers, record.is_measured & tracks
        )
        unshaded = only(unshaded, ~is_mapped)
        losses["shading"] += lacking(unshaded, as_peers, shared.is_shaded & tracks)
        for fault in shared.faults:
            if fault.cause == "derating":
                is_on = zero > 0
                is_on[fault.spell.days] = record.is_measured[fault.spell.days]
                follows_load = fault.depth > MIN_LOAD_FOLLOWING_DEPTH and np.isnan(fault.flat)
                name = "curtailment" if follows_load else "derating"
                losses[name] += lacking(np.minimum(unshaded, most), as_peers, is_on)
        losses["trackers"] = zero
        if self.own:
            is_stuck = record.is_stuck[:, self._device]
            losses["derating"] += lacking(
                np.minimum(due, most), made, self.own.is_derated & ~is_stuck
            )
            losses["shading"] += lacking(due, made, self.own.is_shaded & ~is_stuck)
            is_alone = is_stuck & ~record.is_stuck[:, self._group.members].all(axis=1)
            losses["trackers"] = lacking(due, made, is_alone)

    def _add_snow(self, losses: dict[str, Floats]) -> None:
        """Snow takes all that the day lacks, whatever its intervals looked like."""
        hours, record = self._hours, self._record
        light = hours.free_light + hours.capped_light + hours.held_light
        due = (
            light * self._group.transmission * (self._common.usual_yield * self._scale_kw)[:, None]
        )
        most = known(self._rated_kw[:, None] * divide(light, record.sky.light), np.inf)
        made = np.maximum(self._days.actual_kwh, 0)
        lost = np.maximum(np.minimum(due, most).sum(axis=1) - made, 0)
        for name in losses:
            losses[name] = np.where(self._is_snow, 0, losses[name])
        losses["clipping"] += np.where(self._is_snow, known(np.maximum(due - most, 0).sum(1), 0), 0)
        losses["snow"] = np.where(self._is_snow, known(lost, 0), 0)

    def _add_shared_losses(self, losses: dict[str, Floats], so_far: Floats) -> None:
        """The losses that take a share of every hour. None may exceed what the day lacks."""
        record, hours, common = self._record, self._hours, self._common
        live = record.live_share[:, self._device]
        light = hours.free_light + hours.capped_light + hours.held_light
        usual = (light * self._group.transmission).sum(axis=1) * common.usual_yield * self._scale_kw
        usual = only(usual / live, record.is_measured)
        noise = np.fmax(STRING_SCATTERS * day_scatter(common.performance), PHYSICS.drop / 3)
        room = np.maximum(known(usual * (1 + noise) - so_far, np.inf), 0)
        losses["strings"] = np.minimum(so_far * (1 - live) / live, room)
        so_far = so_far + losses["strings"]

        stuck = record.stuck_share[:, self._device]
        is_stuck = record.is_stuck[:, self._device] | (stuck > 0)
        claimed = within_shortfall(
            so_far * stuck / (1 - stuck), usual - so_far, is_stuck, record.is_stuck_guessed
        )
        is_alone = record.is_stuck[:, self._device] & self._group.has_peers
        is_alone &= ~record.is_stuck[:, self._group.members].all(axis=1)
        losses["trackers"] = np.where(is_alone, losses["trackers"] / live, claimed)
        so_far = so_far + losses["trackers"]

        kept = np.maximum(self._kept, 0.01)
        losses["capacity"] = so_far * (1 - kept) / kept
        losses["shading"] = losses["shading"] / kept / live
