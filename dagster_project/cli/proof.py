"""What a draft makes of the files, for the user to hold against what they know."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from dagster_project.cli.console import say, show_table
from dagster_project.drafting.energy import conflicts, interval_energies, plant_days
from dagster_project.drafting.status import status_codes
from dagster_project.drafting.writing import write_table
from dagster_project.errors import UnreadableFileError, listed
from dagster_project.reading.account import Account
from dagster_project.reading.export import Batch, read_export
from dagster_project.reading.inbox import inbox_files
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.options import mount_of, site_of
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.sources import DAY_S
from dagster_project.wording import counted
from models_py.physics.irradiance import clear_sky, mount_irradiance
from models_py.physics.sun import sun_table
from models_py.quality.time_grid import local_days

# More would keep the user waiting, and show nothing new.
_MAX_BYTES = 40 << 20
# Daily kWh per kW: no plant averages more, and the best of a week's days gives the second.
_MAX_YIELD, _MIN_BEST_YIELD = 9.5, 0.5
_MAX_CONFLICTS, _MAX_NOTES = 0.1, 3
_PLOT_ROWS, _PLOT_STEP_S = 8, 1200


def show_proof(plant: Plant) -> list[str]:
    """Print the columns, the days, the energy and a bright day. Returns what looks wrong.

    Status codes are written to status_codes.csv, with what the devices made under each.
    """
    rows, devices, problems, is_whole = _read(plant)
    say("\nWhat was taken for what", "bold")
    table = []
    for source in plant.settings.sources:
        for one in source.channels:
            found = listed(sorted(devices[source.name, one.signal]), 3)
            device = PLANT_DEVICE if one.column and not source.device_column else found
            table.append([source.name, one.shown_as, one.signal, one.unit, one.device or device])
    show_table(["source", "column", "signal", "unit", "device"], table, [False] * 5)
    if rows.empty or (is_status := rows["signal"] == "status").all():
        return [*problems, "No readings of power or energy were found, so there will be no energy."]
    codes, rows = rows[is_status].dropna(), rows[~is_status].drop(columns="code", errors="ignore")
    problems += _conflict_advice(rows)
    if (rows := interval_energies(plant, rows)).empty:
        return problems or ["The columns of power and energy hold no usable readings."]
    if len(codes):
        problems += _draft_codes(plant, codes, rows)
    days = plant_days(rows)
    # A stamp at midnight reaches into a day that the files do not cover.
    if (days > 0).any():
        days = days.loc[days[days > 0].index[0] : days[days > 0].index[-1]]
    first, last = pd.to_datetime(days.index[[0, -1]], unit="D").strftime("%Y-%m-%d")
    line = f"\n{len(days):,} days from {first} to {last}: {days.sum():,.1f} kWh"
    line += "" if is_whole else " in the first files"
    if size_kw := plant.settings.dc_capacity_kw or plant.settings.ac_capacity_kw:
        line += f", or {days.mean() / size_kw:.2f} kWh per kW and day"
        is_low = len(days) > 6 and days.max() < _MIN_BEST_YIELD * size_kw
        if is_low or days.mean() > _MAX_YIELD * size_kw:
            problems.append(
                "That is far from the usual 1 to 7 kWh per kW and day. Check the rating, the "
                "units, and whether the columns cover the whole plant."
            )
    say(f"{line}.", "bold")
    _plot(plant, rows[(rows["day"] == days.idxmax()) & (rows["length_s"] < DAY_S)])
    return problems


def _read(plant: Plant) -> tuple[pd.DataFrame, dict[tuple[str, str], set[str]], list[str], bool]:
    """The rows of power and counters, each signal's devices, the failures, and if all was read."""
    frames, problems, notes, is_whole = list[pd.DataFrame](), [], [], True
    devices: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for source in plant.settings.sources:
        size, order = 0, None
        for file in inbox_files(plant, source):
            if size > _MAX_BYTES:
                is_whole = False
                break
            size += file.path.stat().st_size
            try:
                for batch in read_export(file.path, source, account := Account(), order):
                    for device, signal in batch.series:
                        devices[source.name, signal].add(device)
                    frames += _frames(batch, account, file.name, plant.settings.timezone)
                order = order or account.proved_order
                if account.rows_rejected or account.unreadable_cells:
                    notes.append(f"{plant.shown(file.name)}: {account.message}")
            except UnreadableFileError as error:
                problems.append(f"{plant.shown(file.name)}: {error}")
    rows = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()
    return rows, devices, problems + notes[:_MAX_NOTES], is_whole


def _frames(batch: Batch, account: Account, file: str, zone: str) -> Iterator[pd.DataFrame]:
    length_s = batch.grid.interval_s
    rows = pd.DataFrame({"start_s": batch.start_s, "jitter_s": batch.jitter_s, "file": file})
    rows = rows.assign(day=local_days(batch.start_s, length_s, zone), length_s=length_s)
    for (device, signal), values in zip(batch.series, batch.values, strict=True):
        if signal in ("ac_power", "energy_counter", "status"):
            own = rows.assign(device=device, signal=signal, value=values)
            yield own.assign(code=own["value"].map(account.codes)) if signal == "status" else own


def _draft_codes(plant: Plant, codes: pd.DataFrame, energies: pd.DataFrame) -> list[str]:
    if (path := plant.folder / "status_codes.csv").exists():
        return []
    power = energies.assign(kw=3600 * energies["kwh"] / energies["length_s"])
    keys = ["device", "start_s"]
    table = status_codes(codes[[*keys, "code"]].drop_duplicates(), power[[*keys, "kw"]])
    write_table(path, table)
    say(f"\nWrote {path} with {counted(len(table), 'code')}.")
    if (table["category"] == "ok").all():
        return []
    return [
        "In status_codes.csv, give each code that is not `ok` a category, such as fault or grid."
    ]


def _conflict_advice(rows: pd.DataFrame) -> list[str]:
    """A column that tells devices apart would have been taken, so these files have none."""
    lit = rows[(rows["value"] > 0) & (rows["length_s"] < DAY_S)]
    if not conflicts(lit).mean() > _MAX_CONFLICTS:
        return []
    remedy = (
        "One file has them, and nothing in it was found to tell them apart. If they are of "
        "different devices, export each to a file of its own, or with its name in a column."
        if conflicts(lit, within=("file",)).mean() > _MAX_CONFLICTS
        else "They are in different files. If those are of different devices, give each device a "
        "source of its own, and its channels a device."
    )
    return [f"Many times have several values, which a run leaves empty. {remedy}"]


def _plot(plant: Plant, rows: pd.DataFrame) -> None:
    """One day's output as bars, under the clear sky as dots. Each is scaled to its own peak."""
    if rows.empty or not rows["kwh"].sum() > 0:
        return
    settings, mount = plant.settings, mount_of(plant.settings)
    date = pd.to_datetime(rows["day"].iloc[0], unit="D")
    noon = (date + pd.Timedelta(hours=12)).tz_localize(settings.timezone)
    after_noon_s = np.arange(_PLOT_STEP_S / 2, DAY_S, _PLOT_STEP_S) - DAY_S / 2
    times = noon + pd.to_timedelta(after_noon_s, "s")
    sun = sun_table(site_of(settings), times)
    clear = mount_irradiance(clear_sky(sun), mount) if mount else sun["clear_ghi"].to_numpy()
    middle_s = rows["start_s"] + rows["length_s"] / 2
    rate = (rows["kwh"] / rows["length_s"]).groupby([middle_s, rows["device"]]).mean().unstack()
    rate = rate.ffill(limit=2).sum(axis=1)
    made = np.interp(times.as_unit("s").asi8, rate.index, rate, left=0, right=0)
    bars, dots = (np.round(_PLOT_ROWS * one / max(one.max(), 1e-9)) for one in (made, clear))
    say(f"\nThe best day, {date:%Y-%m-%d}: output (#) should lie under the clear sky (.)")
    for height in range(_PLOT_ROWS, 0, -1):
        say("".join(np.where(bars >= height, "#", np.where(dots >= height, ".", " "))).rstrip())
    say("".join(f"{hour:<9}" for hour in range(0, 24, 3)) + "h, plant time\n")
