"""Simulated exports whose rows are not simply one for each stamp, of the plant of `exports`."""

import numpy as np
import pandas as pd

from tests.dagster_project.drafting.exports import (
    ENDS,
    FED,
    KW,
    LOAD,
    TOTAL,
    W,
    german,
    table,
    workbook,
)

DAYS = KW.index[::96]
QUARTERS = (KW.to_numpy() / 4).reshape(4, 96)


def smartlogger(shares=(0.5, 0.3, 0.2)):
    """The last inverter has one more input than the others, and a meter follows them."""
    text = "#SmartLogger ESN:1\n"
    for number, share in enumerate(shares, 1):
        inputs = [(f"Upv{at}", 600 + KW) for at in range(1, 2 + (number == len(shares)))]
        columns = [*inputs, ("Pac", share * KW), ("E-Total", share * TOTAL)]
        head, *rows = table(columns, time="#Time", sep=";").splitlines()
        text += f"#INV{number} ESN:21{number}\n{head}\n" + ";\n".join(rows[::-1]) + ";\n"
    return text + "#Relay ESN:3\n" + table([("State", 0 * KW + 1)], time="#Time", sep=";")


def nem12(minutes=15):
    """Export in two streams, of which one is in Wh, and then import."""
    lines = ["100,NEM12,202407010900,MDP,RETAILER"]
    for suffix, unit, kwh in (
        ("B1", "kWh", 0.75 * QUARTERS),
        ("B2", "WH", 250 * QUARTERS),
        ("E1", "kWh", LOAD.to_numpy().reshape(4, 96)),
        ("Q1", "kVArh", QUARTERS),
    ):
        lines.append(f"200,4100000001,B1B2E1Q1,1,{suffix},N1,7,{unit},{minutes},")
        for day, values in zip(DAYS, kwh.reshape(4, -1, minutes // 15).sum(axis=2), strict=True):
            lines.append(f"300,{day:%Y%m%d},{','.join(map(str, values.round(4)))},A,,,20240701,")
    return "\n".join([*lines, "900"])


def day_columns():
    hours = QUARTERS.reshape(4, 24, 4).sum(axis=2).T.round(3).tolist()
    return [
        ["Hour", *(f"{day:%Y-%m-%d} (kWh)" for day in DAYS)],
        *([hour, *hours[hour]] for hour in range(4, 21)),
        ["Total", *QUARTERS.sum(axis=1).tolist()],
    ]


def day_rows():
    rows = [["Date", "Type", "Unit", *KW.index[:96].strftime("%H:%M"), "Total"]]
    for name, kwh in (("Export", QUARTERS), ("Import", LOAD.to_numpy().reshape(4, 96))):
        rows += [
            [f"{day:%d/%m/%Y}", name, "kWh", *values.round(4), values.sum()]
            for day, values in zip(DAYS, kwh, strict=True)
        ]
    return rows


def text(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def sunny_beam(models):
    heads = [
        [f"SN: 200{at}", model, f"200{at}", "E-Total", "Counter"] for at, model in enumerate(models)
    ]
    head = "".join(f";{';'.join(row)}\n" for row in zip(*heads, strict=True))
    counters = [("", TOTAL.where(KW.rolling(3, center=True).max() > 0) / len(models))] * len(models)
    return (
        f"sep=;\nVersion CSV|Tool SunnyBeam2\n\n{head}DD.MM.YYYY HH:mm{';kWh' * len(models)}\n"
        + german(counters, header=False)
    )


def unit_column():
    """The portal turns to kW where the numbers grow long."""
    is_large = W > 5000
    columns = {"Production AC": np.where(is_large, KW, W), "Unit": np.where(is_large, "kW", "W")}
    return pd.DataFrame(columns, ENDS).rename_axis("Time").to_csv()


# The files, and the count of inverters.
FOLDED = {
    "smartlogger": ({"min240613.csv": smartlogger()}, 3),
    "nem12": ({"meter.csv": nem12()}, 0),
    "nem12_half_hours": ({"meter.csv": nem12(30).partition("\n")[2]}, 0),
    "day_columns": ({"a.xlsx": workbook(("a", day_columns()))}, 0),
    "day_columns_text": ({"a.csv": "Daily report\n" + text(day_columns())}, 0),
    "day_columns_reversed": (
        {
            "a.csv": text(row[::-1] for row in day_columns()).replace(
                "\n", "\nkWh,kWh,kWh,kWh,\n  \n", 1
            )
        },
        0,
    ),
    "production_without_unit": ({"a.csv": table([("Production", W)])}, 0),
    "day_rows": ({"a.csv": text(day_rows())}, 0),
    "sunny_beam": ({"a.csv": sunny_beam(["SB 4000"])}, 0),
    "sunny_beam_pair": ({"a.csv": sunny_beam(["SB 3300", "SB 5000TL-20"])}, 2),
    "unit_column": ({"a.csv": unit_column()}, 0),
    "bare_ac": (
        {
            "a.csv": table(
                [
                    ("POA", 100 * KW),
                    *(
                        (f"Inv{n}_{side}", W * x)
                        for n in (1, 2)
                        for side, x in (("AC", 0.5), ("DC", 0.6))
                    ),
                    ("U_AC", 230 + FED),
                ]
            )
        },
        2,
    ),
}
