"""Daily performance made by hand, with known dirt."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from models_py.soiling import Prices, SoilingOptions, Wash, advise, fit_soiling
from models_py.soiling.fit import fit_rate

START = dt.date(2022, 1, 1)
RAINS = [20, 21, 22, 60, 95, 130, 150, 300, 330, 331, 380, 400, 445, 480, 500, 650, 700]


def day(number):
    return START + dt.timedelta(number)


def plant(rate, rains=RAINS, washes=(220, 580), count=730, season=0.03, seed=0):
    """The days, the washes and the true loss in percent."""
    number, random = np.arange(count), np.random.default_rng(seed)
    is_cleaned = np.isin(number, [*rains, *washes])
    ratio = 1 - rate / 100 * (number - np.maximum.accumulate(np.where(is_cleaned, number, 0)))
    clean = 85 * (1 + season * np.cos(2 * np.pi * number / 365)) * (1 - 0.007 * number / 365)
    days = pd.DataFrame(
        {
            "local_date": pd.date_range(START, periods=count),
            "performance": clean * ratio * random.normal(1, 0.006, count),
            "energy_kwh": 4000 * ratio,
            "rain_mm": np.where(np.isin(number, rains), 12.0, 0.3 * (number % 17 == 0)),
        }
    )
    return days, [Wash(day(one), day(one)) for one in washes], 100 * (1 - ratio.mean())


@pytest.mark.parametrize("rate", [0.05, 0.15, 0.4])
def test_the_rate_and_the_loss(rate):
    days, washes, loss = plant(rate)
    days.loc[::37, "performance"] *= 0.6
    fit = fit_soiling(days, washes)
    assert fit.status == "fitted"
    assert fit.rate_pct_per_day == pytest.approx(rate, abs=0.01)
    assert fit.rate_low_pct_per_day < rate < fit.rate_high_pct_per_day
    assert fit.loss_pct == pytest.approx(loss, abs=0.25)


def test_the_days_of_a_new_month_move_no_old_day_and_still_show_a_cleaning():
    days, washes, _ = plant(0.2, rains=RAINS[:-2], washes=(220, 580, 675))
    # The first fit ends with October, and nobody has logged the wash of 7 November.
    old, new = (fit_soiling(days[:count], washes[:2]) for count in (669, 685))
    assert new.rate_pct_per_day == old.rate_pct_per_day
    assert new.days["soiling_ratio"][:660].equals(old.days["soiling_ratio"][:660])
    assert new.events.iloc[-1]["first_day"].date() == day(675)
    assert new.days["soiling_ratio"].iloc[-1] == pytest.approx(1 - 9 * 0.002, abs=0.002)


def test_new_dirt_on_a_clean_plant_does_not_wait_for_the_end_of_the_month():
    days, _, _ = plant(0, rains=[*range(5, 375, 10), 414], washes=(), count=420, season=0)
    # From 11 January on, it loses 0.3% a day until the rain of 19 February.
    days.loc[375:413, "performance"] *= 1 - 0.003 * np.arange(39)
    assert fit_soiling(days[:375]).status != "fitted"
    assert [fit_soiling(days[:count]).status for count in (410, 420)] == ["fitted"] * 2


def test_a_wet_spell_is_one_event_and_an_unlogged_wash_is_found():
    days, washes, _ = plant(0.15)
    events = fit_soiling(days, washes[:1]).events
    first = events.iloc[0]
    assert (first["first_day"].date(), first["last_day"].date(), first["rain_mm"]) == (
        day(20),
        day(22),
        36,
    )
    others = events[events["source"] != "rain"]
    assert [(one.source, one.first_day.date()) for one in others.itertuples()] == [
        ("log", day(220)),
        ("step", day(580)),
    ]
    assert others["recovered_pct"].tolist() == pytest.approx([0.15 * 70, 0.15 * 80], abs=1)


def test_without_rain_or_log_the_steps_tell():
    days, _, loss = plant(0.15)
    fit = fit_soiling(days.drop(columns="rain_mm"))
    assert fit.rate_pct_per_day == pytest.approx(0.15, abs=0.015)
    assert fit.loss_pct == pytest.approx(loss, abs=0.4)
    assert set(fit.events["source"]) == {"step"}


@pytest.mark.parametrize(("rate", "seed"), [(0.2, 10), (0.35, 11)])
def test_heavy_dirt_that_showers_only_thin_is_booked_whole(rate, seed):
    random, dirt = np.random.default_rng(seed), np.zeros(330)
    for number in range(1, len(dirt)):
        is_whole = number in (25, 60, 220, 250, 290)
        left = 0 if is_whole else 0.75 if number in (110, 135, 160, 185, 200) else 1
        dirt[number] = left * (dirt[number - 1] + rate / 100)
    performance = 85 * (1 - dirt) * random.normal(1, 0.01, len(dirt))
    dates = pd.date_range(START, periods=len(dirt))
    fit = fit_soiling(pd.DataFrame({"local_date": dates, "performance": performance}))
    assert fit.rate_pct_per_day == pytest.approx(rate, rel=0.15)
    assert fit.loss_pct == pytest.approx(100 * dirt.mean(), rel=0.12)


@pytest.mark.parametrize("is_blind", [False, True])
def test_season_and_a_lost_inverter_are_not_dirt(is_blind):
    days, washes, _ = plant(0)
    days.loc[160:200, "performance"] *= 0.85
    fit = fit_soiling(days.drop(columns="rain_mm")) if is_blind else fit_soiling(days, washes)
    assert fit.status != "fitted"
    assert fit.rate_pct_per_day < 0.01
    advice = advise(fit, Prices(0.5, 10))
    assert (advice.best_interval_days, advice.next_wash) == (None, None)


def test_a_wash_of_many_days_and_washes_outside_the_record():
    days, washes, _ = plant(0.2)
    days.loc[214:226, "performance"] = np.linspace(*days["performance"][[213, 227]], 13)
    logged = [
        Wash(day(214), day(226), 500),
        washes[1],
        Wash(day(-40), day(-30)),
        Wash(day(900), day(900)),
    ]
    fit = fit_soiling(days, logged)
    assert fit.rate_pct_per_day == pytest.approx(0.2, abs=0.01)
    assert (fit.events["source"] == "log").sum() == 2
    assert fit.days["soiling_ratio"][214:227].is_monotonic_increasing


@pytest.mark.parametrize("count", [0, 20])
def test_a_short_record_gives_a_status(count):
    fit = fit_soiling(plant(0.2)[0][:count])
    assert (fit.status, fit.day_count) == ("too_few_days", count)
    assert np.isnan(fit.rate_pct_per_day)


def test_an_inverter_has_its_own_rate():
    days, washes, _ = plant(0.1)
    fit = fit_rate(plant(0.25, seed=1)[0], fit_soiling(days, washes), SoilingOptions())
    assert fit.rate_low_pct_per_day < 0.25 < fit.rate_high_pct_per_day
    assert fit.rate_pct_per_day == pytest.approx(0.25, abs=0.01)


def test_without_rain_the_advice_is_the_closed_form():
    days, washes, _ = plant(0.2, rains=[], washes=range(30, 730, 30), season=0)
    advice = advise(fit_soiling(days, washes), Prices(0.5, 7200))
    # The square root of 2 x 7200 / (4000 x 0.002 x 0.5) is 60, and the last wash was on day 720.
    assert advice.best_interval_days == pytest.approx(60, abs=2)
    assert (advice.next_wash - day(720)).days == pytest.approx(60, abs=6)
    # A year at 30 days costs 365 x (240 + 58), and at 60 days 365 x (120 + 118).
    assert advice.saving == pytest.approx(365 * 60, rel=0.1)


@pytest.mark.parametrize("washed", [729, 730])
def test_the_advice_follows_a_wash_on_the_latest_day_or_since(washed):
    days, washes, _ = plant(0.2, rains=[], washes=range(30, 640, 30), season=0)
    fit = fit_soiling(days, [*washes, Wash(day(washed), day(washed))])
    assert (advise(fit, Prices(0.5, 7200)).next_wash - day(washed)).days == pytest.approx(60, abs=7)


def test_frequent_rain_makes_washing_pointless():
    days, washes, _ = plant(0.2, rains=range(0, 730, 25), washes=())
    advice = advise(fit_soiling(days, washes), Prices(0.5, 7200))
    assert (advice.best_interval_days, advice.next_wash) == (None, None)


@pytest.mark.parametrize("has_gauge", [True, False])
def test_one_long_dry_spell_is_dirt_and_a_season_is_not(has_gauge):
    columns = [] if has_gauge else ["rain_mm"]
    dirty, clean = (plant(rate, (), (), 150, season)[0] for rate, season in ((0.15, 0), (0, 0.03)))
    fit = fit_soiling(dirty.drop(columns=columns))
    assert fit.status == "fitted"
    assert fit.rate_pct_per_day == pytest.approx(0.15, abs=0.02)
    assert fit_soiling(clean.drop(columns=columns)).status != "fitted"


def test_the_days_of_two_devices_are_refused():
    days = pd.concat([plant(0.2)[0], plant(0)[0]])
    with pytest.raises(ValueError, match="2022-01-01 has several rows"):
        fit_soiling(days)


@pytest.mark.parametrize(("hour", "zone"), [(0, "Europe/Berlin"), (12, None)])
def test_dates_come_back_as_they_were_given(hour, zone):
    days = plant(0.2)[0]
    days["local_date"] = (days["local_date"] + pd.Timedelta(hours=hour)).dt.tz_localize(zone)
    fit = fit_soiling(days)
    assert fit.days["local_date"].tolist() == days["local_date"].tolist()
    assert fit.rate_pct_per_day == pytest.approx(0.2, abs=0.02)


@pytest.mark.parametrize("written", [dt.datetime.date, str])
def test_dates_may_be_plain_dates_or_text(written):
    days = plant(0.2, count=120)[0]
    fit = fit_soiling(days.assign(local_date=list(map(written, days["local_date"]))))
    assert fit.rate_pct_per_day == pytest.approx(0.2, abs=0.02)
