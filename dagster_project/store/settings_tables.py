"""Plant settings as tables, which is how dbt gets them: users' text never passes through Jinja."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import get_args

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings.economics import Contract, Weekday
from dagster_project.settings.options import mount_of
from dagster_project.settings.peer_groups import neighbour_ids
from dagster_project.settings.plant import PlantSettings
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.ratings import ratings_of
from dagster_project.settings.signals import (
    BATTERY_SIGNALS,
    FLOW_SIGNALS,
    UNITS,
    conversion,
    stored_unit,
)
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
    store varchar, mount_geometry varchar, has_price_signal boolean, holds_status boolean,
    has_contract boolean, min_irradiance_w_m2 double, excused varchar[],
    guaranteed_availability_pct double, bifaciality double, export_limit_kw double,
    peer_group varchar, neighbour_ids varchar[], remote_signals varchar[], visit_cost double,
    first_month integer, maintenance_hours double, guaranteed_pr_pct double,
    reference_temp_module_c double, damages_per_kwh double, damages_cap double,
    import_tariff_per_kwh double, battery_kwh double, has_battery boolean, has_flows boolean,
    has_battery_in_ac boolean, has_only_flows boolean, amount_signals varchar[]""",
)
DEVICES = Table(
    "devices",
    """plant_id varchar, device_id varchar, kind varchar, parent_id varchar, dc_capacity_kw double,
    ac_capacity_kw double, string_count integer, latitude double, longitude double,
    region varchar, tilt_deg double, azimuth_deg double, valid_from date, valid_to date,
    model varchar, serial varchar, warranty_until date""",
)
RATINGS = Table(
    "ratings",
    """plant_id varchar, device_id varchar, kind varchar, first_day integer, last_day integer,
    dc_capacity_kw double, ac_capacity_kw double, plane_id integer""",
)
SOURCES = Table(
    "sources", "plant_id varchar, source_name varchar, files varchar, has_pattern boolean"
)
SIGNALS = Table("signals", "signal varchar, unit varchar")
TIME_OF_USE = Table(
    "time_of_use",
    """plant_id varchar, place integer, tariff_per_kwh double, from_hour double, to_hour double,
    weekdays varchar[], months integer[]""",
)
EVENTS = Table(
    "event_log",
    """plant_id varchar, line integer, device_id varchar, category varchar, note varchar,
    recorded_by varchar, recorded_at_utc varchar, from_s bigint, to_s bigint""",
)
EXCLUSIONS = Table("exclusions", "plant_id varchar, from_s bigint, to_s bigint, reason varchar")
CLOSED_MONTHS = Table("closed_months", "plant_id varchar, statement varchar")
LOG_TABLES = (
    Table("status_codes", "plant_id varchar, code varchar, category varchar"),
    Table(
        "order_notes",
        """plant_id varchar, line integer, order_id varchar, status varchar, note varchar,
        device_id varchar, cause varchar, signal varchar, opened_on date, last_seen_on date,
        answered_at_utc varchar, answered_by varchar, ticket varchar""",
    ),
    Table(
        "budget",
        "plant_id varchar, month varchar, energy_kwh double, poa_kwh_m2 double, ghi_kwh_m2 double",
    ),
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
        {
            "plant_id": one.plant.id,
            "source_name": source.name,
            "files": ", ".join(source.files),
            "has_pattern": not source.tag_column
            and any(channel.column_pattern for channel in source.channels),
        }
        for one in plants
        for source in one.plant.settings.sources
    ]
    signals = [{"signal": signal, "unit": stored_unit(signal)} for signal in UNITS]
    groups = neighbour_ids([one.plant for one in plants])
    contents = {
        PLANTS: (_plant_row(one) | {"neighbour_ids": groups[one.plant.id]} for one in plants),
        DEVICES: devices,
        RATINGS: ratings,
        SOURCES: sources,
        SIGNALS: signals,
        TIME_OF_USE: (row for one in plants for row in _tariff_rows(one.plant)),
        EVENTS: (row for one in plants for row in _event_rows(one.plant)),
        EXCLUSIONS: (row for one in plants for row in _exclusion_rows(one.plant)),
        CLOSED_MONTHS: [
            {"plant_id": one.plant.id, "statement": statement.model_dump_json()}
            for one in plants
            for statement in (one.plant.logs.closed_months or {}).values()
        ],
    }
    for table in LOG_TABLES:
        contents[table] = [
            {"plant_id": one.plant.id, "line": line, **dict(row)}
            for one in plants
            for line, row in (getattr(one.plant.logs, table.name) or {}).items()
        ]
    for table, rows in contents.items():
        table.replace_all(connection, pd.DataFrame(rows))


def _tariff_rows(plant: Plant) -> Iterator[dict[str, object]]:
    for place, period in enumerate(plant.settings.economics.time_of_use):
        yield {
            "plant_id": plant.id,
            "place": place,
            "tariff_per_kwh": period.tariff_per_kwh,
            "from_hour": period.hours[0],
            "to_hour": period.hours[1],
            "weekdays": period.days or list(get_args(Weekday)),
            "months": period.months or list(range(1, 13)),
        }


def _event_rows(plant: Plant) -> Iterator[dict[str, object]]:
    for line, event in (plant.logs.events or {}).items():
        from_s, to_s = event.seconds(plant.settings.timezone)
        given = event.model_dump(exclude={"start", "end"})
        yield {"plant_id": plant.id, "line": line, "from_s": from_s, "to_s": to_s, **given}


def _exclusion_rows(plant: Plant) -> Iterator[dict[str, object]]:
    for exclusion in (plant.logs.exclusions or {}).values():
        from_s, to_s = exclusion.seconds(plant.settings.timezone)
        yield {"plant_id": plant.id, "from_s": from_s, "to_s": to_s, "reason": exclusion.reason}


def _flow_facts(settings: PlantSettings) -> dict[str, object]:
    signals, battery = settings.signals, settings.battery
    is_logged = bool(signals & set(BATTERY_SIGNALS))
    channels = (one for source in settings.sources for one in source.channels)
    return {
        "battery_kwh": battery and battery.capacity_kwh,
        "has_battery": is_logged or battery is not None,
        "has_flows": bool(signals & set(FLOW_SIGNALS)),
        "has_battery_in_ac": is_logged and battery is not None and battery.coupling == "dc",
        "has_only_flows": bool(signals & {"grid_power", "grid_export"})
        and not signals & {"ac_power", "energy_counter"},
        "amount_signals": sorted(
            {one.signal for one in channels if conversion(one.signal, one.unit).is_per_interval}
        ),
    }


def _plant_row(stored: StoredPlant) -> dict[str, object]:
    settings, mount = stored.plant.settings, mount_of(stored.plant.settings)
    channels = [(source, one.signal) for source in settings.sources for one in source.channels]
    contract = settings.contract or Contract()
    return {
        **dict(settings),
        **dict(contract),
        "damages_per_kwh": contract.damages and contract.damages.price_per_kwh,
        "damages_cap": contract.damages and contract.damages.cap,
        **_flow_facts(settings),
        "remote_signals": sorted(settings.signals_from_afar),
        "has_contract": settings.contract is not None,
        "has_price_signal": any(signal == "price" for _, signal in channels),
        "holds_status": any(one.on_change and signal == "status" for one, signal in channels),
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
