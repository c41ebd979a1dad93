"""Three equal inverters in a clear June, whose stops are known to the kWh."""

import pandas as pd

from tests.workspaces import channel, source, sunny, write_export, write_settings

CODES = "code,category\nRun,ok\nE7,fault\n31,grid\nRemote,curtailment\n"
CONTRACT = {"min_irradiance_w_m2": 400, "excused": ["grid"], "guaranteed_availability_pct": 99}
# Each stop's inverters, start, end and status.
STOPS = {
    "trip": ("A", "2024-06-03 10:00", "2024-06-03 13:00", "E7"),
    "grid": ("ABC", "2024-06-05 11:00", "2024-06-05 14:00", "31"),
    "remote": ("ABC", "2024-06-06 12:00", "2024-06-06 14:00", "Remote"),
    "service": ("B", "2024-06-07 09:00", "2024-06-07 12:00", "Off"),
    "long": ("C", "2024-06-08 15:00", "2024-06-10 09:00", "E7"),
}


def sound():
    return sunny("2024-06-01", 12, "15min")


def during(frame, stop):
    _, start, end, _ = STOPS[stop]
    return (frame.index >= start) & (frame.index < end)


def prices(frame):
    """A kWh is worth a hundredth of the hour, and less than nothing during the remote stop."""
    return pd.Series(frame.index.hour / 100, frame.index).mask(during(frame, "remote"), -0.05)


def lost(stop):
    """The kWh and the money that one inverter lost."""
    frame = sound()
    kwh = (frame["ac_power"] / 3 / 4)[during(frame, stop)]
    return kwh.sum(), (kwh * prices(frame)).sum()


def logged():
    frame = sound()
    whole = frame.pop("ac_power")
    for name in "ABC":
        frame[f"ac_power:{name}"], frame[f"status:{name}"] = whole / 3, "Run"
    for stop, (names, _, _, code) in STOPS.items():
        for name in names:
            frame.loc[during(frame, stop), [f"ac_power:{name}", f"status:{name}"]] = 0.0, code
    frame["ac_power"] = 0.98 * frame.filter(like="ac_power:").sum(axis=1)
    return frame.assign(price=prices(frame))


def write_plant(workspace, plant_id, frame, *more, codes=CODES, events="", **settings):
    scada = source(frame, "15min") | {"files": "inbox/scada*"}
    folder = write_settings(workspace, plant_id, scada, *more, **settings)
    write_export(folder, "scada.csv", frame)
    (folder / "status_codes.csv").write_text(codes)
    (folder / "events.csv").write_text(f"start,end,device_id,category,note\n{events}")
    return folder


def alarm_source():
    return {
        "name": "alarms",
        "files": "inbox/alarms*",
        "device_column": "device",
        "time": {"columns": "from", "end_columns": "to", "zone": "UTC"},
        "channels": [channel("status")],
    }
