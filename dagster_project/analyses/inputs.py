"""Which inputs a plant has, for the analyses of several subjects."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Outcome, lacking
from dagster_project.store.plants import StoredPlant


def has_signal(connection: Connection, stored: StoredPlant, *signals: str) -> bool:
    query = """
        select 1 from staging.stg_series semi join (
            from intermediate.int_series_daily where day_id between ? and ? and peak is not null
        ) using (series_id)
        where list_contains(?, signal) limit 1
    """
    return bool(connection.execute(query, [*stored.all_days, signals]).fetchall())


def tracker_obstacle(
    connection: Connection, stored: StoredPlant, *, needs_ghi: bool = True
) -> Outcome | None:
    """Why the plant's trackers cannot be analysed, if they cannot."""
    mount = stored.plant.settings.mount
    if mount is None:
        return lacking("a mount in plant.yaml")
    if mount.type == "fixed":
        return Outcome("not_applicable", "The mount is fixed.")
    if mount.type == "single_axis" and has_signal(connection, stored, "tracker_angle"):
        return None
    if not has_signal(connection, stored, "ac_power", "dc_power"):
        return lacking("ac_power, dc_power or energy_counter")
    if not has_signal(connection, stored, "ghi", "poa"):
        return lacking("ghi, or poa from a pyranometer on a tracker")
    if needs_ghi and not has_signal(connection, stored, "ghi"):
        return lacking("ghi, since a tilted sensor sticks together with its tracker")
    return None
