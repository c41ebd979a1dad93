"""Plant settings as tables, which is how dbt gets them: users' text never passes through Jinja."""

import json
from dataclasses import asdict

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings.options import mount_of
from dagster_project.settings.ratings import ratings_of
from dagster_project.settings.signals import UNITS, stored_unit
from dagster_project.store.days import day_id
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table

PLANTS = Table(
    "plants",
    """plant_key integer, plant_id varchar, name varchar, latitude double, longitude double,
    altitude_m double, timezone varchar, dc_capacity_kw double, ac_capacity_kw double,
    gamma_pct_per_c double, mount_type varchar, max_angle_deg double, step_deg double,
    currency varchar, tariff_per_kwh double, cleaning_cost double, max_gap_minutes double,
    frozen_samples integer, frozen_minutes double, standby_pct double, curtailed_minutes double,
    store varchar, mount_geometry varchar""",
)
DEVICES = Table(
    "devices",
    """plant_id varchar, device_id varchar, kind varchar, parent_id varchar, dc_capacity_kw double,
    ac_capacity_kw double, string_count integer, latitude double, longitude double,
    region varchar, tilt_deg double, azimuth_deg double, valid_from date, valid_to date""",
)
RATINGS = Table(
    "ratings",
    """plant_id varchar, device_id varchar, kind varchar, first_day integer, last_day integer,
    dc_capacity_kw double, ac_capacity_kw double, plane_id integer""",
)
SOURCES = Table("sources", "plant_id varchar, source_name varchar, files varchar")
SIGNALS = Table("signals", "signal varchar, unit varchar")
LOG_TABLES = (
    Table(
        "order_notes",
        """plant_id varchar, line integer, order_id varchar, status varchar, note varchar,
        device_id varchar, cause varchar, signal varchar, opened_on date, last_seen_on date""",
    ),
    Table(
        "budget",
        "plant_id varchar, month varchar, energy_kwh double, poa_kwh_m2 double, ghi_kwh_m2 double",
    ),
    Table("exclusions", "plant_id varchar, date date, end_date date, reason varchar"),
)


def write_settings_tables(connection: Connection, plants: list[StoredPlant]) -> None:
    devices = [
        {"plant_id": one.plant.id, **dict(device)}
        for one in plants
        for device in one.plant.devices.values()
    ]
    ratings = [
        row._asdict()
        | {"plant_id": one.plant.id}
        | {"first_day": day_id(one.key, row.first), "last_day": day_id(one.key, row.last)}
        for one in plants
        for row in ratings_of(one.plant)
    ]
    sources = [
        {"plant_id": one.plant.id, "source_name": source.name, "files": ", ".join(source.files)}
        for one in plants
        for source in one.plant.settings.sources
    ]
    signals = [{"signal": signal, "unit": stored_unit(signal)} for signal in UNITS]
    contents = {
        PLANTS: map(_plant_row, plants),
        DEVICES: devices,
        RATINGS: ratings,
        SOURCES: sources,
        SIGNALS: signals,
    }
    for table in LOG_TABLES:
        contents[table] = [
            {"plant_id": one.plant.id, "line": line, **dict(row)}
            for one in plants
            for line, row in (getattr(one.plant.logs, table.name) or {}).items()
        ]
    for table, rows in contents.items():
        table.replace_all(connection, pd.DataFrame(rows))


def _plant_row(stored: StoredPlant) -> dict[str, object]:
    settings, mount = stored.plant.settings, mount_of(stored.plant.settings)
    return {
        **dict(settings),
        **dict(settings.economics),
        **dict(settings.quality),
        "plant_key": stored.key,
        "plant_id": stored.plant.id,
        "name": settings.name or stored.plant.id,
        "mount_type": mount.type if mount else None,
        "max_angle_deg": mount.max_angle_deg if mount else None,
        "step_deg": mount.step_deg if mount else None,
        "mount_geometry": json.dumps(asdict(mount)) if mount else None,
    }
