"""Simulated exports in vendors' layouts, all of one 10 kW plant whose energy is known."""

import datetime as dt
import json

import numpy as np
import openpyxl
import pandas as pd

from tests.workspaces import sunny

FACTS = {"latitude": 40.0, "longitude": 0.0, "timezone": "UTC", "dc_capacity_kw": 10}
_CLEAR = sunny("2024-06-13", 4, "15min")["ac_power"] / 10
KW = (
    _CLEAR * np.repeat([1, 0.6, 0.9, 0.8], 96) * (1 - 0.2 * np.sin(np.arange(384) / 5) ** 2)
).round(2)
W, KWH = (1000 * KW).round(), KW.sum() / 4
ENDS = KW.index + pd.Timedelta("15min")
DAILY = KW.resample("D").sum() / 4
LOAD = pd.Series(1.5 + np.sin(np.arange(384) / 3), KW.index).round(2)
FED = (KW - LOAD).clip(lower=0).round(2)
TOTAL = 9000 + KW.cumsum() / 4
TODAY = KW.groupby(KW.index.date).cumsum() / 4


def table(columns, index=ENDS, time="Time", stamp="%Y-%m-%d %H:%M", **options):
    frame = pd.DataFrame({at: np.asarray(one) for at, (_, one) in enumerate(columns)}, index)
    frame = frame.round(3).set_axis([name for name, _ in columns], axis=1)
    return frame.rename_axis(time).to_csv(date_format=stamp, **options)


def german(columns, index=ENDS, stamp="%d.%m.%Y %H:%M", **options):
    return table(columns, index, stamp=stamp, sep=";", decimal=",", **options)


def workbook(*sheets, merged=(), from_1904=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = dt.datetime(1904, 1, 1)
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
        for cells in merged:
            sheet.merge_cells(cells)
    return book


def sunny_explorer(names, units, columns, index, stamp):
    serials = ";".join(["", *(number for number in ("2100000001", "2100000002") for _ in names)])
    head = f"sep=;\nVersion CSV1|Tool SE\n\n{serials}\n;{';'.join(names * 2)}\n{units}\n"
    parts = [("", one * share) for share in (0.7, 0.3) for one in columns]
    return (head + german(parts, index, stamp, header=False)).encode("utf-16")


def fronius():
    head = "Date;Time;Inverter No.;Device Type;Periode [s];Energy positiv [Ws];Description\n"
    rows = [
        f"{end:%Y-%m-%d;%H:%M}:08;{number};80;900e0;{share * watts * 900:.0f}e0;\n"
        + f"{end:%Y-%m-%d;%H:%M}:09;0{number};80;;;Logging Start\n" * (end.hour == 6)
        for end, watts in zip(ENDS, W, strict=True)
        for number, share in ((1, 0.6), (2, 0.4))
        if watts
    ]
    return head + "".join(rows)


def growatt():
    rows = [
        (serial, f"{time + pd.Timedelta(seconds=late + at % 7 * 20):%Y-%m-%d %H:%M:%S}", *values)
        for serial, late in (("AB01", 300), ("AB02", 420))
        for at, (time, *values) in enumerate(
            zip(KW.index, TODAY / 2, TOTAL / 2, W * 0.52, W / 2, strict=True)
        )
    ]
    names = ["Serial number", "Time", "EacToday(kWh)", "EacTotal(kWh)", "Ppv(W)", "Pac(W)"]
    return workbook(("data", [["Serial number", "model"], ["AB01", "X"], [], names, *rows]))


def records(values, unit=None):
    found = [{"date": f"{time}", "value": value or None} for time, value in values.items()]
    return {"unit": unit, "values": found} if unit else {"values": found}


_BY_DAY = [KW.index.date == day for day in DAILY.index.date]
_HOURLY = KW.resample("1h").mean()
_SERIALS_1904 = (KW.index - pd.Timestamp("1904-01-01")) / pd.Timedelta("1D")
# The files of each case by name, and the inverters in them.
CASES = {
    "load_first": (
        {
            "a.csv": table(
                [("Load power (kW)", LOAD), ("Grid power (kW)", KW - LOAD), ("Power (kW)", KW)]
            )
        },
        0,
    ),
    "nameless_load": ({"a.csv": table([("Power A (kW)", LOAD), ("Power B (kW)", KW)])}, 0),
    "other_language": (
        {
            "a.csv": table(
                [("Kulutus [W]", 1000 * LOAD), ("Myynti [W]", 1000 * FED), ("Tuotanto [W]", W)]
            )
        },
        0,
    ),
    "negative_meter": ({"a.csv": table([("Active power (kW)", -KW)])}, 0),
    "watts_called_kw": ({"a.csv": table([("AC power (kW)", W)])}, 0),
    "kw_called_watts": ({"a.csv": table([("AC power (W)", KW)])}, 0),
    "feed_in_counter": (
        {
            "a.csv": table(
                [
                    ("Energy out (kWh)", 500 + FED.cumsum() / 4),
                    ("Energy total (kWh)", TOTAL),
                    ("Power", W.where(np.arange(384) % 50 > 9)),
                ]
            )
        },
        0,
    ),
    "daily_resets": ({"a.csv": table([("Daily yield (kWh)", TODAY)])}, 0),
    "phases": (
        {"a.csv": table([*((f"Power L{n} (W)", W / 3) for n in "123"), ("Power (W)", W)])},
        0,
    ),
    "two_meters": (
        {"a.csv": table([("Meter 1 power (kW)", KW), ("Meter 2 power (kW)", KW * 1.001)])},
        0,
    ),
    "roofs": (
        {
            "a.csv": table(
                [("Barn [kW]", KW * 0.6), ("Carport [kW]", KW * 0.3), ("Shed [kW]", KW * 0.1)]
            )
        },
        3,
    ),
    "parts_and_total": (
        {
            "a.csv": table(
                [("Power East (W)", W * 0.55), ("Power West (W)", W * 0.45), ("Power total (W)", W)]
            )
        },
        2,
    ),
    "solar_web": (
        {
            "a.csv": table(
                [
                    ("Energy | Symo 6 (1)", W * 0.15),
                    ("Energy | Primo 4 (2)", W * 0.1),
                    ("Consumed directly", 250 * (KW - FED)),
                    ("PV production", W / 4),
                ]
            )
        },
        2,
    ),
    "heading_above": (
        {
            "a.csv": ";North;;South;\n"
            + german(
                [
                    (name, one / 2)
                    for _ in "ab"
                    for name, one in (("Pac [W]", W), ("Uac [V]", 460 + 0 * W))
                ]
            )
        },
        2,
    ),
    "quantity_above": (
        {
            "a.csv": ";Active power (kW);Active power (kW)\n"
            + german([("A1", KW / 2), ("B7", KW / 2)])
        },
        2,
    ),
    "file_each": (
        {
            f"INV_0{n}_2024-06.csv": table([("Pac (W)", W * share)])
            for n, share in ((1, 0.7), (2, 0.3))
        },
        2,
    ),
    "sheet_each": (
        {
            "a.xlsx": workbook(
                *(
                    (name, [["Time", "Pac (W)"], *zip(ENDS, W * share, strict=True)])
                    for name, share in (("Left", 0.7), ("Right", 0.3))
                )
            )
        },
        2,
    ),
    "solar_log": (
        {
            "min240613.csv": german(
                [
                    ("INV", 1 + 0 * W),
                    ("Pac", W * 0.6),
                    ("DaySum", TODAY * 600),
                    ("INV", 2 + 0 * W),
                    ("Pac", W * 0.4),
                    ("DaySum", TODAY * 400),
                    ("INV", 3 + 0 * W),
                    ("Pac", LOAD * 1000),
                    ("DaySum", LOAD.cumsum() * 250),
                ],
                stamp="%d.%m.%y %H:%M:%S",
            )
            .replace("Time;", "#Date;Time;")
            .replace(".24 ", ".24;")
        },
        2,
    ),
    "solar_log_script": (
        {
            "min240613.js": "".join(
                f'm[mi++]="{end:%d.%m.%y %X}|{watts * 0.7:.0f};1;2|{watts * 0.3:.0f};1;2"\n'
                for end, watts in zip(ENDS[::-1], W[::-1], strict=True)
            )
        },
        2,
    ),
    "sunny_explorer": (
        {
            "a.csv": sunny_explorer(
                ["Total yield", "Power"],
                "dd.MM.yyyy HH:mm;kWh;kW;kWh;kW",
                [TOTAL, KW],
                ENDS,
                "%d.%m.%Y %H:%M",
            )
        },
        2,
    ),
    "sunny_explorer_days": (
        {
            "a.csv": sunny_explorer(
                ["Gesamtertrag", "Tagesertrag"],
                "dd.MM.yyyy;kWh;kWh;kWh;kWh",
                [9000 + DAILY.cumsum(), DAILY],
                DAILY.index,
                "%d.%m.%Y",
            )
        },
        2,
    ),
    "sunny_portal_days": (
        {
            f"Energy_Balance_{day:%Y_%m_%d}.csv": german(
                [
                    ("Total consumption / Mean values [W]", 1000 * LOAD[own]),
                    ("Grid feed-in / Mean values [W]", 1000 * FED[own]),
                    ("PV power generation / Mean values [W]", W[own]),
                ],
                ENDS[own],
                '="%H:%M"',
                time=" ",
            )
            for day, own in zip(DAILY.index, _BY_DAY, strict=True)
        },
        0,
    ),
    "unit_changes": (
        {
            f"week {n}.csv": table([(f"PV generation [{unit}]", values[own])], ENDS[own])
            for n, (unit, values, own) in enumerate(
                zip(["W", "kW"] * 2, [W, KW] * 2, _BY_DAY, strict=True)
            )
        },
        0,
    ),
    "huawei_headers": (
        {
            f"Inverter_2024_{n}.csv": table(
                [
                    ("Device Name", ["INV-1"] * 96),
                    (name, KW[own]),
                    *[("Daily energy(kWh)", TODAY[own])] * (n % 2),
                ],
                KW.index[own],
                "Start Time",
            )
            for n, (name, own) in enumerate(
                zip(["Active power(kW)", "Output active power(kW)"] * 2, _BY_DAY, strict=True)
            )
        },
        1,
    ),
    "fronius": ({"DATA.CSV": fronius()}, 2),
    "growatt": ({"a.xlsx": growatt()}, 2),
    "daily_totals": (
        {
            "a.csv": table(
                [
                    ("Feed-in (kWh)", DAILY / 2),
                    ("Yield (kWh)", DAILY),
                    ("Peak power (kW)", DAILY / 6),
                ],
                DAILY.index,
                "Date",
                "%Y-%m-%d",
            )
        },
        0,
    ),
    "daily_counter": (
        {
            "a.csv": table(
                [("Total yield [Wh]", 1000 * np.r_[9000, 9000 + DAILY.cumsum()])],
                pd.date_range("2024-06-13", periods=5),
            )
        },
        0,
    ),
    "solaredge_json": ({"a.json": json.dumps({"energy": records(W / 4, "Wh")})}, 0),
    "solaredge_days_json": (
        {"a.json": json.dumps({"energy": records(1000 * DAILY, "Wh")}, indent=1)},
        0,
    ),
    "meters_json": (
        {
            "a.json": json.dumps(
                {
                    "powerDetails": {
                        "unit": "W",
                        "meters": [
                            {"type": kind, **records(1000 * one)}
                            for kind, one in (
                                ("Consumption", LOAD),
                                ("FeedIn", FED),
                                ("Production", KW),
                            )
                        ],
                    }
                }
            )
        },
        0,
    ),
    "json_lines": (
        {
            "a.jsonl": "\n".join(
                json.dumps({"ts": int(time.timestamp()), "ac": {"power": watts}})
                for time, watts in W.items()
            )
        },
        0,
    ),
    "json_mapping": (
        {"a.json": json.dumps({"watts": {f"{time}": watts for time, watts in W.items()}})},
        0,
    ),
    "json_columns": (
        {"a.json": json.dumps({"time": [f"{one}" for one in ENDS], "pac_w": list(W)})},
        0,
    ),
    "excel_24_00": (
        {
            "a.xlsx": workbook(
                (
                    "a",
                    [
                        ["Date", "Time", "Power (kW)"],
                        *(
                            (
                                time.date(),
                                dt.time(time.hour + 1)
                                if time.hour < 23
                                else dt.datetime(1900, 1, 1),
                                kw,
                            )
                            for time, kw in _HOURLY.items()
                        ),
                    ],
                )
            )
        },
        0,
    ),
    "excel_merged": (
        {
            "a.xlsx": workbook(
                (
                    "a",
                    [
                        ["Date", "Time", "Power (kW)"],
                        *((time.date(), time.time(), kw) for time, kw in _HOURLY.items()),
                    ],
                ),
                merged=[f"A{24 * n + 2}:A{24 * n + 25}" for n in range(4)],
            )
        },
        0,
    ),
    "excel_1904": (
        {
            "a.xlsx": workbook(
                ("a", [["Time", "Power (kW)"], *zip(_SERIALS_1904, KW, strict=True)]),
                from_1904=True,
            )
        },
        0,
    ),
}


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        if isinstance(content, openpyxl.Workbook):
            content.save(folder / name)
        else:
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return [folder / name for name in files]
