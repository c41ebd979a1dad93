"""Keeping each power signal's days reduced, each by the calibration of its calendar period.

A calibration is kept under a digest of all that it rests on besides the readings. It is learned
anew if that digest is new, or if a day of its window is stale.
"""

import hashlib
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection
from pydantic import TypeAdapter

from dagster_project.analyses.cores import each
from dagster_project.analyses.trackers.power_signals import Fleet, Samples, read_samples
from dagster_project.store.connection import column, transaction
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Floats, Ints, interval_means, only
from models_py.trackers import Ratings
from models_py.trackers.label_free.calibration import Calibration
from models_py.trackers.label_free.classify import day_states
from models_py.trackers.label_free.fleet import Reduction, Setup, Signal, reduce_signals
from models_py.trackers.label_free.peers import MIN_SIGNALS, Peers, PeerScales, common_stuck_days
from models_py.trackers.label_free.periods import Period, calendar_periods
from models_py.trackers.label_free.reduced_days import ReducedDays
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
    "reduced_tracker_days",
    f"{_KEY}, day_id integer, device_id varchar, figures blob, pairs blob",
)
TABLES = (CALIBRATIONS, PEER_SCALES, PERIOD_MODELS, REDUCED)

# No device has this id. It stands for the mean curve of the sound signals.
_PEERS = ""
_SIGNALS_AT_ONCE = 16
_JSON = TypeAdapter(Calibration)
_SKY = """
    select day_id, start_s, interval_s, ghi from work.tracker_sky where day_id between ? and ?
    order by start_s
"""
_OF_DIGEST = "where plant_id = ? and digest = ?"


def forget_stale_days(connection: Connection, stored: StoredPlant) -> None:
    connection.execute(
        "delete from work.reduced_tracker_days "
        "where day_id between ? and ? and day_id in (from state.stale_days)",
        stored.all_days,
    )


def forget_all_but(connection: Connection, stored: StoredPlant, digests: list[str]) -> None:
    with transaction(connection):
        for table in TABLES:
            connection.execute(
                f"delete from work.{table.name} "
                "where plant_id = ? and not list_contains(?::varchar[], digest)",
                [stored.plant.id, digests],
            )


class FleetDays:
    """The days of one fleet. `digests` gathers those of the calibrations that are in use."""

    def __init__(
        self, connection: Connection, stored: StoredPlant, fleet: Fleet, setup: Setup
    ) -> None:
        self.connection, self.stored, self.fleet, self.setup = connection, stored, fleet, setup
        self.digests: list[str] = []
        query = "select day_id from state.stale_days where day_id between ? and ?"
        self._stale = column(connection, query, *stored.all_days)
        self._periods = [
            Period(*(days + stored.day_zero for days in period))
            for period in calendar_periods(fleet.day_ids - stored.day_zero)
        ]
        self._last_read: tuple[Ints, Samples] | None = None

    def states(self) -> pd.DataFrame:
        """The rows of `classify_days` for every device, once all days are reduced."""
        unsound = np.empty(0, dtype=np.int64)
        if len(self.fleet.devices) >= MIN_SIGNALS:
            common = self._states([self._update(period, None) for period in self._periods])
            if len(common):
                unsound = self._day_ids(common_stuck_days(common))
        return self._states([self._update(period, unsound) for period in self._periods])

    def _update(self, period: Period, unsound: Ints | None) -> tuple[str, Period]:
        """Reduce the devices' days that are due, or without `unsound` days those of their mean."""
        digest = self._digest(period, unsound)
        key = self.stored.plant.id, digest
        query = f"select device_id, calibration from work.tracker_calibrations {_OF_DIGEST}"
        kept = dict(self.connection.execute(query, key).fetchall())
        due = period.days
        if np.isin(period.window, self._stale).any():
            kept = {}
        if kept:
            query = f"select distinct day_id from work.reduced_tracker_days {_OF_DIGEST}"
            due = np.setdiff1d(due, column(self.connection, query, *key))
        if len(due):
            with transaction(self.connection):
                self._reduce(period, due, kept, digest, unsound)
        self.digests.append(digest)
        return digest, period

    def _digest(self, period: Period, unsound: Ints | None) -> str:
        days = np.union1d(*period)
        poses = self.connection.execute(
            "from work.sensor_poses where day_id between ? and ? order by all",
            [int(days[0]), int(days[-1])],
        ).fetchall()
        basis = (
            period.window.tolist(),
            [(name, device.ratings) for name, device in self.fleet.devices.items()],
            (self.fleet.interval_s, self.setup.fits_models, self.setup.positions),
            poses,
            None if unsound is None else np.intersect1d(unsound, days).tolist(),
        )
        return hashlib.sha256(repr(basis).encode()).hexdigest()[:24]

    def _reduce(
        self, period: Period, due: Ints, kept: dict[str, str], digest: str, unsound: Ints | None
    ) -> None:
        key = {"plant_id": self.stored.plant.id, "digest": digest}
        if not kept:
            for table in TABLES:
                self.connection.execute(
                    f"delete from work.{table.name} {_OF_DIGEST}", [*key.values()]
                )
        needed = due if kept else np.union1d(period.window, due)
        samples = self._read(needed)
        day_ids = samples.weather["day_id"]
        weather = samples.weather.assign(
            in_window=day_ids.isin(period.window), is_due=day_ids.isin(due)
        )
        peers = self._peers(samples, weather, key, is_kept=bool(kept))
        calibrations = {name: _JSON.validate_json(text) for name, text in kept.items()}
        signals, setup = {}, self.setup
        if unsound is None:
            assert peers
            own = {"power_kw": peers.power().to_numpy()}
            has = np.full(len(weather), True)
            signals[_PEERS] = Signal(Ratings(), has, own, calibrations.get(_PEERS))
            setup = setup._replace(fits_models=False)
        else:
            is_sound = ~np.isin(day_ids, unsound)
            for place, (name, device) in enumerate(self.fleet.devices.items()):
                own = {one: getattr(samples, one)[:, place] for one in ("power_kw", "is_curtailed")}
                if peers:
                    own["peer_kw"] = only(peers.power(without=name).to_numpy(), is_sound)
                has = samples.has[:, place]
                signals[name] = Signal(device.ratings, has, own, calibrations.get(name))
        # Each part works out the poses of the period anew.
        listed = list(signals.values())
        parts = [
            listed[at : at + _SIGNALS_AT_ONCE] for at in range(0, len(listed), _SIGNALS_AT_ONCE)
        ]
        found = chain(*each(partial(reduce_signals, weather=weather, setup=setup), parts))
        by_name = dict(zip(signals, found, strict=True))
        self._write_days(by_name, key)
        if not kept:
            self._write_calibrations(by_name, key, int(period.window[-1]))

    def _read(self, day_ids: Ints) -> Samples:
        """With the GHI behind the tilted sensor, if none is measured."""
        if self._last_read and np.array_equal(self._last_read[0], day_ids):
            return self._last_read[1]
        samples = read_samples(self.connection, self.fleet, day_ids)
        weather = samples.weather
        if not self.setup.fits_models:
            ghi = self._ghi_behind_sensor(weather, day_ids)
            weather = weather.assign(ghi=ghi, reference=np.nan)
        samples = samples._replace(weather=with_sky(weather, self.setup.mount))
        self._last_read = day_ids, samples
        return samples

    def _ghi_behind_sensor(self, weather: pd.DataFrame, day_ids: Ints) -> Floats:
        """Day by day, or the last bits of a mean would depend on the days read with it."""
        ghi, starts = np.full(len(weather), np.nan), weather["start_s"].to_numpy(float)
        sky = self.connection.execute(_SKY, [int(day_ids[0]), int(day_ids[-1])]).df()
        values, logged = sky.to_numpy(float)[:, 1:], sky.groupby("day_id").indices
        for day_id, rows in weather.groupby("day_id").indices.items():
            start_s, length_s, irradiance = values[logged.get(day_id, [])].T
            ghi[rows] = interval_means(
                start_s, length_s, irradiance, starts[rows], self.fleet.interval_s
            )
        return ghi

    def _peers(
        self, samples: Samples, weather: pd.DataFrame, key: dict[str, str], *, is_kept: bool
    ) -> Peers | None:
        names = list(self.fleet.devices)
        if len(names) < MIN_SIGNALS:
            return None
        power = pd.DataFrame(samples.power_kw, columns=names)
        if is_kept:
            query = f"from work.peer_scales {_OF_DIGEST}"
            rows = self.connection.execute(query, [*key.values()]).df().set_index("device_id")
            scales = PeerScales(*rows.loc[names, list(PeerScales._fields)].to_numpy(float).T)
            return Peers(power, weather["local_date"], scales)
        peers = Peers(power, weather["local_date"], in_window=weather["in_window"].to_numpy())
        found = pd.DataFrame(peers.scales._asdict()).assign(device_id=names, **key)
        PEER_SCALES.append(self.connection, found)
        return peers

    def _write_days(self, found: dict[str, Reduction], key: dict[str, str]) -> None:
        rows = [
            (name, *row)
            for name, (_, _, days) in found.items()
            for row in zip(self._day_ids(days.dates), days.packed(), days.overlaps, strict=True)
        ]
        frame = pd.DataFrame(rows, columns=["device_id", "day_id", "figures", "pairs"])
        REDUCED.append(self.connection, frame.assign(**key))

    def _write_calibrations(
        self, found: dict[str, Reduction], key: dict[str, str], window_end: int
    ) -> None:
        texts = [_JSON.dump_json(one.calibration).decode() for one in found.values()]
        frame = pd.DataFrame({"device_id": list(found), "calibration": texts})
        CALIBRATIONS.append(self.connection, frame.assign(**key))
        models = stacked(
            one.power_models.assign(device_id=name)
            for name, one in found.items()
            if one.power_models is not None
        )
        PERIOD_MODELS.append(self.connection, models.assign(window_end=window_end, **key))

    def _states(self, periods: list[tuple[str, Period]]) -> pd.DataFrame:
        # A day that has passed to a later period has its old rows under a digest still in use.
        self.connection.executemany(
            f"delete from work.reduced_tracker_days {_OF_DIGEST} and day_id not between ? and ?",
            [(self.stored.plant.id, one, int(p.days[0]), int(p.days[-1])) for one, p in periods],
        )
        rows = self.connection.execute(
            "select device_id, local_date(day_id) as local_date, figures, "
            "pairs from work.reduced_tracker_days "
            "where plant_id = ? and list_contains(?, digest) order by device_id, day_id",
            [self.stored.plant.id, [digest for digest, _ in periods]],
        ).df()
        signals = [
            (
                name,
                ReducedDays.unpacked(
                    pd.Index(own["local_date"]), own["figures"], list(own["pairs"])
                ),
            )
            for name, own in rows.groupby("device_id")
        ]
        return stacked(each(partial(_states_of, setup=self.setup), signals))

    def _day_ids(self, dates: pd.Index | pd.Series) -> Ints:
        days: Ints = dates.to_numpy("datetime64[D]").astype(np.int64)
        return days + self.stored.day_zero


def _states_of(signal: tuple[str, ReducedDays], setup: Setup) -> pd.DataFrame:
    (name, days), (mount, positions, interval_s, options, _) = signal, setup
    return day_states(days, mount, positions, interval_s, options).assign(device_id=name)
