"""What the label-free classifier knows beside a signal's own power and the weather."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.inputs import has_signal
from dagster_project.analyses.trackers.power_signals import PowerSignal, power_signals
from dagster_project.store.plants import StoredPlant
from models_py.arrays import interval_means
from models_py.physics.mounts import Mount
from models_py.trackers import TrackerOptions
from models_py.trackers.label_free.peers import MIN_SIGNALS, Peers, are_tracking

_SKY = """
    select start_s, interval_s, ghi from work.tracker_sky where day_id between ? and ? order by 1
"""


def informed_signals(
    connection: Connection, stored: StoredPlant, mount: Mount, options: TrackerOptions
) -> Iterator[PowerSignal]:
    """The signals with `peer_kw`, and with the GHI behind the tilted sensor if none is measured."""
    sky = None
    if not has_signal(connection, stored, "ghi"):
        sky = connection.execute(_SKY, stored.all_days).df().to_numpy(float).T
    # Only the power differs between the signals of one interval, so the weather is held once.
    fleets: dict[int, list[PowerSignal]] = {}
    weather: dict[int, pd.DataFrame] = {}
    for signal in power_signals(connection, stored):
        samples, interval_s = signal.samples.set_index("start_s"), signal.interval_s
        known = weather.setdefault(interval_s, samples)
        if not samples.index.isin(known.index).all():
            weather[interval_s] = known.combine_first(samples)
        own = samples[["power_kw", "is_curtailed"]].astype({"power_kw": np.float32})
        fleets.setdefault(interval_s, []).append(replace(signal, samples=own))
    for interval_s, fleet in fleets.items():
        shared = weather[interval_s].drop(columns=["power_kw", "is_curtailed"])
        if sky is not None:
            ghi = interval_means(sky[0], sky[1], sky[2], shared.index.to_numpy(float), interval_s)
            shared = shared.assign(ghi=ghi, reference=np.nan)
        peers, is_sound = None, pd.Series()
        if len(fleet) >= MIN_SIGNALS:
            power = pd.DataFrame({one.device_id: one.samples["power_kw"] for one in fleet})
            peers = Peers(power.reindex(shared.index), shared["local_date"])
            is_sound = are_tracking(peers, shared, mount, interval_s, options)
        for signal in fleet:
            samples = signal.samples.join(shared)
            if peers:
                samples["peer_kw"] = peers.power(without=signal.device_id).where(is_sound)
            yield replace(signal, samples=samples.reset_index())
