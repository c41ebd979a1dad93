"""A recorded year, stretched over any period and filled in between its hours."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from models_py.arrays import Floats
from models_py.physics.sun import sun_table
from models_py.simulate.climates import CLIMATES, HOURS_PER_YEAR, recorded_year
from models_py.simulate.faults import Rain, Snow
from models_py.simulate.scenario import Scenario
from models_py.simulate.timeline import Timeline

# A cumulus shadow takes a few minutes to pass.
_CLOUD_MEMORY_MIN = 6.0
# Long enough for a cloud to cross any real plant.
_CLOUD_MARGIN_MIN = 120
_OVERCAST_COVER = 0.7
_MEAN_RAIN_MM = 9.0
_LEAP_DAY = 60
_SNOW_AIR_C = -2.0


class Weather:
    """The weather at each step: `station` at the middle of the field, `dni_at` anywhere in it."""

    def __init__(self, scenario: Scenario, timeline: Timeline) -> None:
        self._timeline = timeline
        hour = _recorded_hour(scenario, timeline.middles)
        year = recorded_year(scenario.climate)
        at = {
            name: np.interp(
                hour, np.arange(HOURS_PER_YEAR) + 0.5, year[name], period=HOURS_PER_YEAR
            )
            for name in ("beam_index", "diffuse_index", "temp_air", "wind_speed", "cover")
        }
        for _, snow in scenario.faults_of(Snow):
            air, steps = at["temp_air"], timeline.steps_in(snow)
            air[steps] -= np.max(air[steps] - _SNOW_AIR_C, initial=0)
        sun = sun_table(scenario.location, timeline.middles)
        self._mean_dni = np.minimum(
            at["beam_index"] * sun["clear_dni"].to_numpy(), 0.8 * sun["dni_extra"].to_numpy()
        )
        dhi = at["diffuse_index"] * sun["clear_ghi"].to_numpy()
        if haze := scenario.variation.haze:
            height = np.maximum(np.cos(np.radians(sun["zenith"].to_numpy())), 0.05)
            beam = self._mean_dni * height
            factor = scenario.random("haze").lognormal(0, haze, scenario.days)[timeline.day]
            # The odds of diffuse light change, so that an overcast sky stays one.
            moved = (dhi + beam) * factor * dhi / np.maximum(factor * dhi + beam, 1e-9) - dhi
            dhi, self._mean_dni = dhi + moved, self._mean_dni - moved / height
        # Broken cloud flickers most, and swings the beam only between nothing and the clear sky.
        room = np.clip(1.1 * sun["clear_dni"].to_numpy() - self._mean_dni, 0, self._mean_dni)
        self._swing = (
            scenario.variation.clouds * room * 2 * np.sqrt(at["cover"] * (1 - at["cover"]))
        )

        random = scenario.random("clouds")
        minutes = int(timeline.elapsed_s[-1] // 60) + 2 * _CLOUD_MARGIN_MIN
        self._cloud_sums = [np.cumsum(_cloud_pattern(random, minutes)) for _ in range(2)]
        heading = random.uniform(0, 2 * np.pi, scenario.days)[timeline.day]
        speed = scenario.variation.cloud_speed_m_s
        self._slowness = np.column_stack([np.sin(heading), np.cos(heading)]) / speed

        dni = self.dni_at(slice(None), np.zeros((1, 2)))[:, 0]
        gusts = scenario.random("air").standard_normal((2, len(hour)))
        self.station: pd.DataFrame = sun.assign(
            ghi=dhi + dni * np.maximum(np.cos(np.radians(sun["zenith"])), 0),
            dhi=dhi,
            dni=dni,
            temp_air=at["temp_air"] + 0.1 * gusts[0],
            # Calm hours are recorded as zero, which an anemometer's mean never quite is.
            wind_speed=np.maximum(at["wind_speed"], 0.3) * np.exp(0.08 * gusts[1]),
            rain=_rain(scenario, timeline, at["cover"]),
        )

    def dni_at(self, steps: slice, positions_m: Floats) -> Floats:
        """Beam irradiance, steps by positions (metres east and north of the station)."""
        along = self._slowness[steps]
        across = along[:, ::-1] * [1, -1]
        half_step = self._timeline.step_s / 120
        pattern = np.zeros((len(along), len(positions_m)))
        # Two patterns that cross at right angles make patches, where one would make stripes.
        for sums, slowness in zip(self._cloud_sums, (along, across), strict=True):
            seconds = self._timeline.elapsed_s[steps, None] - slowness @ positions_m.T
            minute = seconds / 60 + _CLOUD_MARGIN_MIN
            passed = _between(sums, minute + half_step) - _between(sums, minute - half_step)
            pattern += passed / (4 * half_step)
        return np.maximum(self._mean_dni[steps, None] + self._swing[steps, None] * pattern, 0)


def _recorded_hour(scenario: Scenario, times: pd.DatetimeIndex) -> Floats:
    """The hour of the recorded year with the same solar time and season."""
    station, site = CLIMATES[scenario.climate], scenario.location
    shift_h = station.utc_offset_h + (site.longitude - station.site.longitude) / 15
    clock = times + pd.Timedelta(hours=shift_h)
    # The record has no 29 February, so the 28th is lived twice.
    day = clock.day_of_year - 1 - (clock.is_leap_year & (clock.day_of_year >= _LEAP_DAY))
    if site.latitude < 0:
        day += 182
    return (24 * day + clock.hour + clock.minute / 60 + clock.second / 3600).to_numpy()


def _cloud_pattern(random: np.random.Generator, minutes: int) -> Floats:
    """A value per minute that lingers near -1 (shade) and 1 (sun)."""
    keep = np.exp(-1 / _CLOUD_MEMORY_MIN)
    drift = lfilter([np.sqrt(1 - keep**2)], [1, -keep], random.standard_normal(minutes))
    return np.tanh(2 * drift)


def _between(values: Floats, place: Floats) -> Floats:
    """Linear interpolation on whole-number places, without np.interp's search."""
    place = np.clip(place, 0, len(values) - 2)
    below = place.astype(np.int64)
    return values[below] + (place - below) * (values[below + 1] - values[below])


def _rain(scenario: Scenario, timeline: Timeline, cover: Floats) -> Floats:
    """Millimetres in each step. Not every record has rain, so it is drawn on overcast days."""
    random = scenario.random("rain")
    is_overcast = timeline.day_sums(cover) > _OVERCAST_COVER * np.bincount(timeline.day)
    is_wet = is_overcast & (random.random(scenario.days) < scenario.variation.rain_chance)
    day_mm = is_wet * random.exponential(_MEAN_RAIN_MM, scenario.days)
    weight = cover**8 + 1e-12
    rain = weight * (day_mm / timeline.day_sums(weight))[timeline.day]
    for _, shower in scenario.faults_of(Rain):
        steps = timeline.steps_in(shower)
        rain[steps] += shower.mm / np.bincount(timeline.day[steps])[timeline.day[steps]]
    return rain
