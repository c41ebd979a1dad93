"""Each fault of a logger, put into a known curve, and the sound thing that resembles it."""

import numpy as np
import pytest

from models_py.quality.inverter_roster import Replacement, find_replacements, judge_silence
from models_py.quality.night_draw import find_night_draw
from models_py.quality.running_totals import read_totals, total_spans
from models_py.quality.signs import find_signs
from models_py.quality.stalled_counters import mend_stalls

HOURS = np.arange(24 * 12)
DAY_IDS = HOURS // 24
LIGHT = np.sin((HOURS % 24 - 6) / 12 * np.pi).clip(min=0).round(6)
LIGHT *= np.array([1, 0.9, 1, 0.5, 1, 0.3, 0.8, 1, 0.95, 1, 0.6, 1])[DAY_IDS]
KWH = 10 * LIGHT
UNLOGGED = np.full(len(HOURS), np.nan)


def stalled(totals, first, end):
    return np.where((first < HOURS) & (end > HOURS), totals[first], totals)


def mended(totals, light=LIGHT, power=UNLOGGED):
    return mend_stalls(totals, DAY_IDS, 3600, light, power)


@pytest.mark.parametrize(("first", "end"), [(105, 109), (110, 118), (106, 180)])
def test_a_counter_that_catches_up_is_spread_by_the_light(first, end):
    totals = 5000 + KWH.cumsum()
    assert mended(stalled(totals, first, end))[0] == pytest.approx(totals)


@pytest.mark.parametrize("light", [UNLOGGED, stalled(LIGHT, 106, 180), 0 * LIGHT])
def test_without_a_live_sensor_the_energy_is_spread_over_the_daylight(light):
    steps = np.diff(mended(stalled(KWH.cumsum() + 5000, 106, 180), light)[0], prepend=5000)
    assert steps.sum() == pytest.approx(KWH.sum())
    assert ((steps > 1e-9) == (KWH > 0)).all()


@pytest.mark.parametrize("leap_kwh", [0, 9000])
def test_an_outage_stays_one_even_if_another_meter_follows(leap_kwh):
    made = np.where((HOURS > 106) & (HOURS < 180), 0, KWH)
    assert not mended(5000 + made.cumsum() + leap_kwh * (HOURS >= 180))[1].any()


def test_a_catch_up_of_a_few_hours_does_not_hide_an_outage_of_days():
    totals = 5000 + np.where((HOURS > 106) & (HOURS < 177), 0, KWH).cumsum()
    assert mended(stalled(totals, 106, 180))[0] == pytest.approx(totals)


def test_a_device_that_logs_its_power_needs_no_mended_counter():
    assert not mended(stalled(5000 + KWH.cumsum(), 106, 180), power=KWH)[1].any()


def test_what_a_daily_counter_made_before_an_unseen_reset_is_unknown():
    totals = KWH.reshape(-1, 24).cumsum(axis=1).ravel()
    expected = np.where((HOURS > 106) & (HOURS < 168), np.nan, totals)
    assert mended(stalled(totals, 106, 180))[0] == pytest.approx(expected, nan_ok=True)


def shapes(values):
    by_day, steps = values.reshape(-1, 24), np.diff(values, prepend=values[0]).reshape(-1, 24)
    nights = by_day[:, [0, 1, 2, 3, 21, 22, 23]]
    return {
        "low": by_day.min(axis=1),
        "high": by_day.max(axis=1),
        "sun_correlation": np.array([np.corrcoef(one, LIGHT[:24])[0, 1] for one in by_day]),
        "night_low": nights.min(axis=1),
        "night_median": np.median(nights, axis=1),
        "night_high": nights.max(axis=1),
        "night_changes": (steps[:, [1, 2, 3, 22, 23]] != 0).sum(axis=1),
        "rise_count": (steps > 0).sum(axis=1),
        "fall_count": ((steps < 0) & (by_day != 0)).sum(axis=1),
    }


@pytest.mark.parametrize("is_daily", [True, False])
@pytest.mark.parametrize(("first", "end"), [(0, 288), (0, 120), (120, 288), (107, 205)])
def test_a_running_total_gives_back_its_amounts(is_daily, first, end):
    totals = KWH.reshape(-1, 24).cumsum(axis=1).ravel() if is_daily else 900 + KWH.cumsum()
    values = np.where((first <= HOURS) & (end > HOURS), totals, KWH)
    [span] = total_spans(shapes(values), 10)
    part, amounts = read_totals(3600 * HOURS, values, DAY_IDS, *span)
    values[part] = amounts
    assert np.isnan(values).sum() <= 1
    assert np.where(np.isnan(values), KWH, values) == pytest.approx(KWH)


def test_a_logger_that_sticks_on_a_clear_morning_is_no_total():
    assert total_spans(shapes(stalled(KWH, 107, 120)), 10) == []


def test_a_reversed_sign_is_found_from_the_middle_of_a_day():
    is_reversed, is_mixed = find_signs(
        shapes(np.where((HOURS >= 108) & (HOURS < 216), -KWH, KWH)), 10
    )
    assert np.flatnonzero(is_reversed).tolist() == [4, 5, 6, 7, 8]
    assert np.flatnonzero(is_mixed).tolist() == [4]


@pytest.mark.parametrize("values", [-2 - KWH, -999.0 * (KWH > 0), -KWH / 100])
def test_a_consumer_an_error_code_and_a_fan_are_no_reversed_output(values):
    assert not find_signs(shapes(values), 10)[0].any()


@pytest.mark.parametrize("draw_kw", [-0.6, -0.1, 0.05, 0.4])
def test_the_draw_of_the_night_is_bounded_with_its_sign(draw_kw):
    night = draw_kw * (1 + 0.2 * np.sin(HOURS))
    found = find_night_draw(shapes(np.where(KWH > 0, KWH, night)), 10)
    own, other = found[:2] if draw_kw < 0 else found[1::-1]
    assert 1.2 < own / abs(draw_kw) < 2.5
    assert np.isnan(other)


@pytest.mark.parametrize(
    "night", [np.where(HOURS % 24 > 18, 0.7, 0.25), 1.5 + 0 * KWH, -3 + 0 * KWH]
)
def test_a_battery_and_a_consumer_are_no_draw(night):
    assert np.isnan(find_night_draw(shapes(np.where(KWH > 0, KWH, night)), 10)[:2]).all()


def fleet(count):
    return np.repeat(KWH.reshape(-1, 24).sum(axis=1)[:, None], count, axis=1)


@pytest.mark.parametrize(
    ("old_end", "before", "expected"),
    [
        (6, np.nan, [Replacement(1, 2, 6, False)]),
        (7, 0, [Replacement(1, 2, 6, True)]),
        (3, np.nan, [Replacement(1, 2, 6, False)]),
        # One was repaired some days after another broke, and the plant grew.
        (3, 0, []),
        (12, np.nan, []),
    ],
)
def test_a_new_inverter_replaces_only_one_that_has_just_ended(old_end, before, expected):
    energy_kwh = fleet(3)
    energy_kwh[old_end:, 1], energy_kwh[:6, 2] = 0, before
    assert find_replacements(energy_kwh) == expected


def silence(down, unheard):
    energy_kwh = fleet(4)
    energy_kwh[down, 0] = np.nan
    meter_kwh = 0.98 * np.nansum(energy_kwh, axis=1)
    energy_kwh[unheard, 1] = np.nan
    return judge_silence(energy_kwh, np.ones((12, 4)), meter_kwh)


def test_what_the_meter_showed_of_one_silent_inverter_holds_while_another_is_silent_too():
    assert (silence(slice(5, 8), slice(2, 10))[0][5:8, 1] == 1).all()
    assert (silence(slice(2, 10), slice(5, 8))[0][5:8, 0] == 0).all()


def test_of_two_that_fall_silent_together_neither_is_blamed():
    ran, is_suspect = silence(slice(5, 8), slice(5, 8))
    assert np.isnan(ran).all()
    assert np.argwhere(is_suspect).tolist() == [[day, one] for day in (5, 6, 7) for one in (0, 1)]
