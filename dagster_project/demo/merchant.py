"""A simulated plant under a contract: status codes, an alarm log, hourly prices and a budget."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from dagster_project.demo.exports import write_plant
from models_py import simulate as sim
from models_py.physics.mounts import Mount

_TRIP, _GRID, _REMOTE = "E-17 Insulation", "G-02 Undervoltage", "Remote stop"
_NEGATIVE_DAYS, _NEGATIVE_HOURS = (dt.date(2025, 3, 9), dt.date(2025, 4, 13)), (11, 15)
# One inverter loses modules from its strings, and half of them are put back after 40 days.
_WEAK_FROM, _WEAK_SHARES = dt.date(2025, 2, 20), (0.1, 0.11)
_STRING_V, _EFFICIENCY = 1100, 0.98
_SETTINGS = {
    "name": "Simulated merchant plant, Greensboro",
    "economics": {"currency": "USD", "cleaning_cost": 900, "visit_cost": 300},
    "contract": {
        "min_irradiance_w_m2": 100,
        "excused": ["grid", "maintenance", "curtailment"],
        "guaranteed_availability_pct": 99,
    },
}
_CODES = (
    f"code,category\nRunning,ok\nAsleep,ok\n{_TRIP},fault\n{_GRID},grid\n{_REMOTE},curtailment\n"
)


def write_merchant(folder: Path) -> None:
    scenario = sim.Scenario(
        climate="greensboro",
        start=dt.date(2025, 2, 1),
        days=89,
        interval_min=15,
        mount=Mount("fixed", tilt_deg=25),
        design=sim.Design(stations=2, inverters_per_station=2, boxes_per_inverter=2),
        seed=5,
    )
    ids = sim.devices_of(scenario).query("kind == 'inverter'")["device_id"].tolist()
    # Each stop's device, day and hours, and the status that the inverters show.
    stops = [
        *(
            (ids[1], dt.date(2025, 3, day), (hour, hour + 1 + day % 3 / 2), _TRIP)
            for day, hour in ((3, 10), (5, 13), (10, 9), (11, 12), (18, 11), (25, 13), (28, 10))
        ),
        *((one, day, _NEGATIVE_HOURS, _REMOTE) for one in ids for day in _NEGATIVE_DAYS),
        # The grid's stop is known only from the alarm log, and the service only from events.csv.
        *((one, dt.date(2025, 3, 20), (10, 13), "") for one in ids),
        (ids[3], dt.date(2025, 4, 8), (9, 14), ""),
    ]
    outages = [
        sim.Outage(device_id=one, start=day, days=1, hours=span) for one, day, span, _ in stops
    ]
    weak = [
        sim.LostCapacity(device_id=ids[0], start=_WEAK_FROM, share=_WEAK_SHARES[0]),
        sim.LostCapacity(device_id=ids[0], start=_WEAK_FROM, days=40, share=_WEAK_SHARES[1]),
    ]
    simulation = sim.simulate(scenario.with_faults(*outages, *weak))
    without = ("box_currents", "dni", "dhi", "power_setpoint")
    power = simulation.inverter_power.tz_convert(scenario.zone)
    write_plant(folder, simulation, without=without, settings=_SETTINGS, more=_dc_side(power))

    clock = power.index
    status = pd.DataFrame(np.where(power > 0, "Running", "Asleep"), clock, power.columns)
    hour = clock.hour + clock.minute / 60
    for device, day, (first, last), code in stops:
        status.loc[(clock.date == day) & (hour >= first) & (hour < last), device] = code
    status.tz_localize(None).to_csv(folder / "inbox" / "status.csv", index_label="time")
    _add_identities(folder / "devices.csv")
    _prices(clock[clock.minute == 0]).to_csv(folder / "inbox" / "prices.csv", index_label="time")
    (folder / "inbox" / "alarms.csv").write_text(
        f"Raised,Cleared,Device,Alarm\n2025-03-20 09:58:41,2025-03-20 13:00:12,plant,{_GRID}\n"
    )
    (folder / "order_notes.csv").write_text(
        "order_id,status,note,ticket,answered_at_utc,device_id,cause,opened_on,last_seen_on\n"
        f"earlier,done,Modules put back,T-1042,2025-04-01 15:00,{ids[0]},lost_capacity,"
        f"{_WEAK_FROM},2025-03-31\n"
    )
    (folder / "status_codes.csv").write_text(_CODES)
    (folder / "events.csv").write_text(
        "start,end,device_id,category,note\n"
        f"2025-04-08 09:00,2025-04-08 14:00,{ids[3]},maintenance,Yearly service\n"
    )
    (folder / "budget.csv").write_text(_hourly_budget(sim.simulate(scenario)), encoding="latin-1")
    with (folder / "plant.yaml").open("a", encoding="utf-8") as file:
        file.write(yaml.safe_dump(_sources(), sort_keys=False, default_flow_style=None))


def _dc_side(power_kw: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each inverter's DC voltage and current. The first one's loss is in its voltage."""
    weak_days = (pd.Index(power_kw.index.date) - _WEAK_FROM).map(lambda span: span.days).to_numpy()
    kept = (1 - _WEAK_SHARES[0]) * (1 - _WEAK_SHARES[1] * (weak_days < 40))
    load = (power_kw / power_kw.max()).clip(lower=0)
    voltage = _STRING_V * (1 - 0.08 * load) * (load > 0)
    voltage.iloc[:, 0] *= np.where(weak_days >= 0, kept, 1)
    current = (1000 * power_kw / _EFFICIENCY / voltage).where(load > 0, 0)
    return {"dc_voltage": voltage.tz_convert("UTC"), "dc_current": current.tz_convert("UTC")}


def _add_identities(path: Path) -> None:
    devices = pd.read_csv(path, dtype=str)
    is_inverter = devices["kind"] == "inverter"
    devices.loc[is_inverter, "model"] = "Simulated central inverter"
    devices.loc[is_inverter, "serial"] = "SIM-" + devices["device_id"]
    devices.loc[is_inverter, "warranty_until"] = "2029-12-31"
    devices.to_csv(path, index=False)


def _prices(hours: pd.DatetimeIndex) -> pd.Series:
    """Cheap at noon, dear in the evening, and below zero on two Sundays."""
    price = 55 - 25 * np.exp(-(((hours.hour - 12) / 3) ** 2)) + 40 * (abs(hours.hour - 18) < 2)
    first, last = _NEGATIVE_HOURS
    is_glut = (
        pd.Index(hours.date).isin(_NEGATIVE_DAYS) & (hours.hour >= first) & (hours.hour < last)
    )
    return pd.Series(np.where(is_glut, -20, price).round(2), hours.tz_localize(None), name="price")


def _hourly_budget(sound: sim.Simulation) -> str:
    """In the layout of PVsyst's hourly export, for the months that are simulated."""
    columns = {"GlobHor": sound.weather["ghi"], "E_Grid": 0.98 * sound.plant["ac_power"]}
    hours = pd.DataFrame(columns).tz_convert(sound.scenario.zone).resample("h").mean().fillna(0)
    rows = hours.round(1).to_csv(sep=";", header=False, date_format="%d/%m/90 %H:%M")
    return f"A simulated budget\n\ndate;GlobHor;E_Grid\n;W/m²;kW\n\n{rows}"


def _sources() -> list[dict[str, object]]:
    def source(name: str, time: dict[str, str], **more: object) -> dict[str, object]:
        clock = {"zone": "local", **time}
        return {"name": name, "files": f"inbox/{name}*.csv", "time": clock, **more}

    status = {"column_pattern": "(?P<device>INV.+)", "signal": "status"}
    price = {"column": "price", "signal": "price", "unit": "per_MWh"}
    alarm = {"column": "Alarm", "signal": "status"}
    spans = {"columns": "Raised", "end_columns": "Cleared"}
    starts = {"columns": "time", "label": "start"}
    return [
        source("status", starts, interval="15min", channels=[status]),
        source("prices", starts, interval="1h", channels=[price]),
        source("alarms", spans, device_column="Device", channels=[alarm]),
    ]
