"""Plant settings as tables, which is how dbt gets them: users' text never passes through Jinja."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import get_args

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings import signals
from dagster_project.settings.economics import Contract, Weekday
from dagster_project.settings.options import mount_of
from dagster_project.settings.peer_groups import neighbour_ids
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.ratings import ratings_of
from dagster_project.store.days import day_id
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table

_COLUMNS = {
    "plants": """plant_key integer, plant_id varchar, name varchar, latitude double,
        longitude double, altitude_m double, timezone varchar, dc_capacity_kw double,
        ac_capacity_kw double, gamma_pct_per_c double, mount_type varchar, max_angle_deg double,
        step_deg double, currency varchar, tariff_per_kwh double, cleaning_cost double,
        max_gap_minutes double, frozen_samples integer, frozen_minutes double, standby_pct double,
        curtailed_minutes double, store varchar, mount_geometry varchar, has_price_signal boolean,
        holds_status boolean, has_contract boolean, min_irradiance_w_m2 double, excused varchar[],
        guaranteed_availability_pct double, bifaciality double, export_limit_kw double,
        peer_group varchar, neighbour_ids varchar[], remote_signals varchar[], visit_cost double,
        first_month integer, maintenance_hours double, guaranteed_pr_pct double,
        reference_temp_module_c double, damages_per_kwh double, damages_cap double,
        import_tariff_per_kwh double, battery_kwh double, has_battery boolean, has_flows boolean,
        has_battery_in_ac boolean, has_only_flows boolean, amount_signals varchar[]""",
    "devices": """plant_id varchar, device_id varchar, kind varchar, parent_id varchar,
        dc_capacity_kw double, ac_capacity_kw double, string_count integer, latitude double,
        longitude double, region varchar, tilt_deg double, azimuth_deg double, valid_from date,
        valid_to date, model varchar, serial varchar, warranty_until date""",
    "ratings": """plant_id varchar, device_id varchar, kind varchar, first_day integer,
        last_day integer, dc_capacity_kw double, ac_capacity_kw double, plane_id integer""",
    "sources": "plant_id varchar, source_name varchar, files varchar, has_pattern boolean",
    "signals": "signal varchar, unit varchar",
    "time_of_use": """plant_id varchar, place integer, tariff_per_kwh double, from_hour double,
        to_hour double, weekdays varchar[], months integer[]""",
    "event_log": """plant_id varchar, line integer, device_id varchar, category varchar,
        note varchar, recorded_by varchar, recorded_at_utc varchar, from_s bigint, to_s bigint""",
    "exclusions": "plant_id varchar, from_s bigint, to_s bigint, reason varchar",
    "closed_months": "plant_id varchar, statement varchar",
    "status_codes": "plant_id varchar, code varchar, category varchar",
    "order_notes": """plant_id varchar, line integer, order_id varchar, status varchar,
        note varchar, device_id varchar, cause varchar, signal varchar, opened_on date,
        last_seen_on date, answered_at_utc varchar, answered_by varchar, ticket varchar""",
    "budget": """plant_id varchar, month varchar, energy_kwh double, poa_kwh_m2 double,
        ghi_kwh_m2 double""",
}


def write_settings_tables(connection: Connection, plants: list[StoredPlant]) -> None:
    rows: dict[str, list[dict[str, object]]] = defaultdict(list)
    rows["signals"] = [{"signal": one, "unit": signals.stored_unit(one)} for one in signals.UNITS]
    neighbours = neighbour_ids([stored.plant for stored in plants])
    for stored in plants:
        rows["plants"].append(_plant_row(stored) | {"neighbour_ids": neighbours[stored.plant.id]})
        for name, row in _rows(stored.plant, stored.key):
            rows[name].append({"plant_id": stored.plant.id, **row})
    for name, columns in _COLUMNS.items():
        Table(name, columns).replace_all(connection, pd.DataFrame(rows[name]))


def _rows(plant: Plant, key: int) -> Iterator[tuple[str, Mapping[str, object]]]:
    """The plant's rows, each with the name of its table."""
    settings, logs = plant.settings, plant.logs
    for device in plant.devices.values():
        yield "devices", dict(device)
    for rating in ratings_of(plant):
        days = {"first_day": day_id(key, rating.first), "last_day": day_id(key, rating.last)}
        yield "ratings", rating._asdict() | days
    for source in settings.sources:
        has_pattern = not source.tag_column and any(one.column_pattern for one in source.channels)
        files = ", ".join(source.files)
        yield "sources", {"source_name": source.name, "files": files, "has_pattern": has_pattern}
    for place, period in enumerate(settings.economics.time_of_use):
        when = {
            "from_hour": period.hours[0],
            "to_hour": period.hours[1],
            "weekdays": period.days or list(get_args(Weekday)),
            "months": period.months or list(range(1, 13)),
        }
        yield "time_of_use", {"place": place, "tariff_per_kwh": period.tariff_per_kwh, **when}
    for line, event in (logs.events or {}).items():
        from_s, to_s = event.seconds(settings.timezone)
        given = event.model_dump(exclude={"start", "end"})
        yield "event_log", {"line": line, "from_s": from_s, "to_s": to_s, **given}
    for exclusion in (logs.exclusions or {}).values():
        from_s, to_s = exclusion.seconds(settings.timezone)
        yield "exclusions", {"from_s": from_s, "to_s": to_s, "reason": exclusion.reason}
    for statement in (logs.closed_months or {}).values():
        yield "closed_months", {"statement": statement.model_dump_json()}
    for name in ("status_codes", "order_notes", "budget"):
        for line, row in (getattr(logs, name) or {}).items():
            yield name, {"line": line, **dict(row)}


def _plant_row(stored: StoredPlant) -> dict[str, object]:
    settings, mount = stored.plant.settings, mount_of(stored.plant.settings)
    logged, battery, contract = settings.signals, settings.battery, settings.contract or Contract()
    logs_battery = bool(logged & set(signals.BATTERY_SIGNALS))
    channels = [(source, one) for source in settings.sources for one in source.channels]
    amounts = {
        one.signal
        for _, one in channels
        if signals.conversion(one.signal, one.unit).is_per_interval
    }
    return {
        **dict(settings),
        **dict(contract),
        **dict(settings.economics),
        **dict(settings.quality),
        "plant_key": stored.key,
        "plant_id": stored.plant.id,
        "name": settings.name or stored.plant.id,
        "mount_type": mount and mount.type,
        "max_angle_deg": mount and mount.max_angle_deg,
        "step_deg": mount and mount.step_deg,
        "mount_geometry": mount and json.dumps(asdict(mount)),
        "has_contract": settings.contract is not None,
        "damages_per_kwh": contract.damages and contract.damages.price_per_kwh,
        "damages_cap": contract.damages and contract.damages.cap,
        "battery_kwh": battery and battery.capacity_kwh,
        "has_battery": logs_battery or battery is not None,
        "has_battery_in_ac": logs_battery and battery is not None and battery.coupling == "dc",
        "has_flows": bool(logged & set(signals.FLOW_SIGNALS)),
        "has_only_flows": bool(logged & {"grid_power", "grid_export"})
        and not logged & {"ac_power", "energy_counter"},
        "has_price_signal": "price" in logged,
        "holds_status": any(
            source.on_change and one.signal == "status" for source, one in channels
        ),
        "amount_signals": sorted(amounts),
        "remote_signals": sorted(settings.signals_from_afar),
    }
