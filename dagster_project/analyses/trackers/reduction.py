"""Keeping each power signal's days reduced, each by the calibration of its calendar period.

A calibration is kept under a digest of all that it rests on besides the readings. It is learned
anew if that digest is new, or if a day of its window is stale.
"""

from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection
from pydantic import TypeAdapter

from dagster_project.analyses.cores import each
from dagster_project.analyses.trackers.power_signals import Fleet, read_samples
from dagster_project.settings.plant_folder import digest as digest_of
from dagster_project.store.connection import column, transaction
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Columns, Floats, Ints, interval_means, only
from models_py.trackers import Ratings
from models_py.trackers.label_free.fleet import Calibration, Signal, reduce_signals
from models_py.trackers.label_free.peers import MIN_SIGNALS, Peers, PeerScales
from models_py.trackers.label_free.periods import Period, calendar_periods
from models_py.trackers.label_free.planes import Setup
from models_py.trackers.samples import with_sky

MODEL_COLUMNS = """device_id varchar, inverter varchar, status varchar, is_best boolean,
    day_count integer, sample_count integer, eta_pv double, k_t double, k double, eta double,
    p_min double, c0 double, c1 double, c2 double, rmse_kw double, bias_kw double,
    correlation double, std_ratio double, ss4 double"""
_KEY = "plant_id varchar, digest varchar"
CALIBRATIONS = Table("tracker_calibrations", f"{_KEY}, device_id varchar, calibration varchar")
PEER_SCALES = Table("peer_scales", f"{_KEY}, device_id varchar, ceiling double, usual double")
PERIOD_MODELS = Table("period_power_models", f"{_KEY}, window_end integer, {MODEL_COLUMNS}")
REDUCED = Table(
    "reduced_tracker_days", f"{_KEY}, day_id integer, device_id varchar, figures blob, pairs blob"
)
TABLES = (CALIBRATIONS, PEER_SCALES, PERIOD_MODELS, REDUCED)

# No device has this id. It stands for the mean curve of the healthy signals.
PEERS = ""
_SIGNALS_AT_ONCE = 16
_JSON = TypeAdapter(Calibration)
_OF_DIGEST = "where plant_id = $plant_id and digest = $digest"
_HELD = """
    select digest, list(distinct day_id) from work.reduced_tracker_days
    where day_id between ? and ? group by digest
"""
_POSES = "from work.sensor_poses where day_id between ? and ? order by all"
_SKY = """
    select day_id, start_s, interval_s, ghi from work.tracker_sky where day_id between ? and ?
    order by start_s
"""


@dataclass
class FleetDays:
    """The days of one fleet. The rows of those that are stale must have been deleted."""

    connection: Connection
    stored: StoredPlant
    fleet: Fleet
    setup: Setup
    has_ghi: bool
    _last_read: tuple[Ints, pd.DataFrame, dict[str, Columns]] | None = None

    def reduce(self, unsound: Ints | None) -> pd.DataFrame:
        """Reduce the devices' days, or while the peers' `unsound` days are unknown, their mean's.

        Returns each `day_id` in order, its calibration's `digest`, and whether its rows `are_new`.
        """
        connection, all_days, zero = self.connection, self.stored.all_days, self.stored.day_zero
        stale = column(connection, "from state.stale_days where day_id between ? and ?", *all_days)
        held = dict(connection.execute(_HELD, all_days).fetchall())
        poses, found = connection.execute(_POSES, all_days).fetchall(), []
        for window, days in calendar_periods(self.fleet.day_ids - zero):
            period = Period(window + zero, days + zero)
            digest = self._digest(period, poses, unsound)
            is_kept = digest in held and not np.isin(period.window, stale).any()
            is_due = ~np.isin(period.days, held[digest] if is_kept else [])
            if len(due := period.days[is_due]):
                with transaction(connection):
                    self._reduce(period._replace(days=due), digest, unsound, is_kept=is_kept)
            found.append(pd.DataFrame({"day_id": period.days, "digest": digest, "are_new": is_due}))
        return stacked(found)

    def _digest(self, period: Period, poses: list[tuple[float, ...]], unsound: Ints | None) -> str:
        days = np.union1d(*period)
        basis = (
            period.window.tolist(),
            (self.fleet.ratings, self.fleet.interval_s, self.has_ghi, self.setup.positions),
            [pose for pose in poses if days[0] <= pose[0] <= days[-1]],
            None if unsound is None else np.intersect1d(unsound, days).tolist(),
        )
        return digest_of(repr(basis))[:24]

    def _reduce(self, due: Period, digest: str, unsound: Ints | None, *, is_kept: bool) -> None:
        connection, key = self.connection, {"plant_id": self.stored.plant.id, "digest": digest}
        for table in () if is_kept else TABLES:
            connection.execute(f"delete from work.{table.name} {_OF_DIGEST}", key)
        query = f"select device_id, calibration from work.tracker_calibrations {_OF_DIGEST}"
        rows = connection.execute(query, key).fetchall()
        kept = {name: _JSON.validate_json(text) for name, text in rows}
        weather, devices = self._read(due.days if is_kept else np.union1d(*due))
        day_ids = weather["day_id"]
        weather = weather.assign(in_window=day_ids.isin(due.window), is_due=day_ids.isin(due.days))
        signals = {
            name: Signal(ratings, devices[name], kept.get(name))
            for name, ratings in self.fleet.ratings.items()
        }
        if len(signals) >= MIN_SIGNALS:
            peers = self._peers(weather, devices, key)
            if unsound is None:
                mean = {"has": np.full(len(weather), True), "power_kw": peers.power().to_numpy()}
                signals = {PEERS: Signal(Ratings(), mean, kept.get(PEERS))}
            else:
                is_sound = ~np.isin(day_ids, unsound)
                for name, own in devices.items():
                    own["peer_kw"] = only(peers.power(without=name).to_numpy(), is_sound)
        # Each part simulates the stuck positions of the period anew.
        listed, size = list(signals.values()), _SIGNALS_AT_ONCE
        parts = [listed[at : at + size] for at in range(0, len(listed), size)]
        fits = self.has_ghi and unsound is not None
        reduce = partial(reduce_signals, weather=weather, setup=self.setup, fits_models=fits)
        found = dict(zip(signals, chain(*each(reduce, parts)), strict=True))

        packed = [(name, *row) for name, one in found.items() for row in one.days.packed()]
        days = pd.DataFrame(packed, columns=["device_id", "day", "figures", "pairs"])
        REDUCED.append(connection, days.assign(day_id=days["day"] + self.stored.day_zero, **key))
        if not is_kept:
            texts = [_JSON.dump_json(one.calibration).decode() for one in found.values()]
            learned = pd.DataFrame({"device_id": list(found), "calibration": texts})
            CALIBRATIONS.append(connection, learned.assign(**key))
            models = stacked(one.power_models.assign(device_id=name) for name, one in found.items())
            PERIOD_MODELS.append(connection, models.assign(window_end=due.window[-1], **key))

    def _read(self, day_ids: Ints) -> tuple[pd.DataFrame, dict[str, Columns]]:
        """With the GHI behind the tilted sensor, if none is measured."""
        if not self._last_read or not np.array_equal(self._last_read[0], day_ids):
            weather, devices = read_samples(self.connection, self.fleet, day_ids)
            if not self.has_ghi:
                ghi = self._ghi_behind_sensor(weather, day_ids)
                weather = weather.assign(ghi=ghi, reference=np.nan)
            self._last_read = day_ids, with_sky(weather, self.setup.mount), devices
        return self._last_read[1:]

    def _ghi_behind_sensor(self, weather: pd.DataFrame, day_ids: Ints) -> Floats:
        """Day by day, or the last bits of a mean would depend on the days read with it."""
        ghi, starts = np.full(len(weather), np.nan), weather["start_s"].to_numpy(float)
        sky = self.connection.execute(_SKY, [int(day_ids[0]), int(day_ids[-1])]).df()
        values, logged = sky.to_numpy(float)[:, 1:], sky.groupby("day_id").indices
        interval_s = self.fleet.interval_s
        for day_id, rows in weather.groupby("day_id").indices.items():
            start_s, length_s, measured = values[logged.get(day_id, [])].T
            ghi[rows] = interval_means(start_s, length_s, measured, starts[rows], interval_s)
        return ghi

    def _peers(
        self, weather: pd.DataFrame, devices: dict[str, Columns], key: dict[str, str]
    ) -> Peers:
        power = pd.DataFrame({name: own["power_kw"] for name, own in devices.items()})
        query = f"select ceiling, usual from work.peer_scales {_OF_DIGEST} order by device_id"
        if len(kept := self.connection.execute(query, key).df()):
            return Peers(power, weather["local_date"], PeerScales(*kept.to_numpy(float).T))
        peers = Peers(power, weather["local_date"], in_window=weather["in_window"].to_numpy())
        scales = pd.DataFrame(peers.scales._asdict()).assign(device_id=list(devices), **key)
        PEER_SCALES.append(self.connection, scales)
        return peers
