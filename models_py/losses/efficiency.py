"""How a sound ratio varies with the sun's position, the beam, weak irradiance and heat.

The same fit serves an array against its sensor and a device against its peers. For a device that
faces another way, the terms in the sun's direction are the difference of the two planes.
"""

import numpy as np
import pvlib

from models_py.arrays import Floats, Ints, divide, known, median, spread
from models_py.lessons import learned
from models_py.losses.record import FULL_SUN_W_M2, HOURS, SkyHours, beam_share
from models_py.physics.temperature import STC_TEMP_C
from models_py.windows import WEEK

# Each fortnight has a level of its own, so that dirt, ageing and faults cannot bend the fit.
BLOCK_DAYS = 2 * WEEK
# How far the coefficient of each term is expected to lie from zero.
PRIOR_SPREAD = 0.15
# Weaker irradiance and lower cosines of incidence are mostly the error of what measures them.
MIN_POA_W_M2, MIN_FACING = 50.0, 0.25
# An hour this many standard deviations off has no say, and the errors of this many go together.
OUTLIER_SIGMAS, RELATED_HOURS, ROUNDS = 4.0, 8, 8


def sky_terms(sky: SkyHours) -> Floats:
    """Days by hours by terms, each of which ranges over about one."""
    beam = beam_share(sky.clearness)
    weakness = np.log10(np.clip(known(sky.poa_w_m2, 0), MIN_POA_W_M2, None) / FULL_SUN_W_M2)
    facing = np.clip(known(sky.facing, 1), MIN_FACING, 1)
    reflected, most = (
        1 - pvlib.iam.physical(np.degrees(np.arccos(one))) for one in (facing, MIN_FACING)
    )
    askew = [beam * known(part, 0) / facing for part in (sky.east, sky.north)]
    heat = known(sky.temp_module - STC_TEMP_C, 0) / 100
    return np.stack([weakness, weakness**2, beam / 2, beam * reflected / most, *askew, heat], -1)


def fit_efficiency(ratio: Floats, weight: Floats, terms: Floats) -> Floats:
    """The sound ratio of each hour over its weighted mean, by a robust regression.

    `ratio` is days by hours, positive or NaN. `weight` is the hour's irradiation in kWh/m2.
    """
    day, hour = np.nonzero(ratio * weight > 0)
    if not len(day):
        return np.ones(ratio.shape)
    trust = np.minimum(2 * weight[day, hour], 1)
    fitted = terms @ _coefficients(terms[day, hour], np.log(ratio[day, hour]), trust, day, hour)
    fitted -= np.average(fitted[day, hour], weights=trust)
    return np.exp(np.clip(fitted, -1.5, 0.7))


@learned
def _coefficients(x: Floats, y: Floats, trust: Floats, day: Ints, hour: Ints) -> Floats:
    block = day // BLOCK_DAYS
    start = np.full(((block[-1] + 1) * BLOCK_DAYS, HOURS), np.nan)
    start[day, hour] = y
    errors = y - median(start.reshape(-1, BLOCK_DAYS * HOURS))[block]
    # The rows of a block follow each other.
    _, firsts, sizes = np.unique(block, return_index=True, return_counts=True)
    given, tiny = np.vstack([x.T, y]), np.finfo(np.float32).eps
    for _ in range(ROUNDS):
        scaled = errors * np.sqrt(trust)
        noise = max(spread(scaled), np.sqrt(tiny))
        # Tukey's weights: a fault or a shadow then has no say at all.
        say = trust * np.maximum(1 - (scaled / (OUTLIER_SIGMAS * noise)) ** 2, 0) ** 2 + tiny
        means = divide(np.add.reduceat(given * say, firsts, axis=1), np.add.reduceat(say, firsts))
        both = given - np.repeat(means, sizes, axis=1)
        sums = both @ (both * say).T
        prior = RELATED_HOURS * (noise / PRIOR_SPREAD) ** 2 * np.eye(len(x.T))
        coefficients = np.linalg.solve(sums[:-1, :-1] + prior, sums[:-1, -1])
        errors = both[-1] - coefficients @ both[:-1]
    return np.asarray(coefficients)
