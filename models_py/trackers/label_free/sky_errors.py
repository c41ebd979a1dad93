"""The ways in which a model of the sky errs on a day, each as a curve of unknown height.

A split of GHI into beam and diffuse is a guess, and haze looks much like a few trackers lying
flat. A fit may add any multiple of these curves, at a price that the plant's sound days set.
"""

import numpy as np

from models_py.arrays import Floats

# The kinds of error. All curves of one kind have one standard deviation.
DULL, BROKEN, CLEAR, PASSING, GLOW, CLOCK, DRIFT = range(7)
# The clear-sky indices of a dull, a broken and a clear sky.
_SKIES = (0.35, 0.65, 0.95)
# Haze and thin cloud come and go within about a quarter of the day.
_DAY_PARTS = 5
KINDS = np.array([DULL, BROKEN, CLEAR, *[PASSING] * _DAY_PARTS, GLOW, CLOCK, DRIFT])
_SPLIT = [DULL, BROKEN, CLEAR, PASSING]
# Until a plant's own are learned. The split is in tenths of the light, the glow around the sun in
# multiples of the model's, the clock in minutes, and the drift is a tilt from dawn to dusk.
_SPREADS = np.array([1.5, 1.5, 1.0, 1.0, 0.3, 1.5, 0.008])
# What is left of the split's error when it was measured, matched to a tilted sensor, or neither.
MEASURED, MATCHED, GUESSED = 0.2, 0.4, 1.0


def error_curves(
    tracking: Floats,
    if_hazier: Floats,
    glow: Floats,
    if_later: Floats,
    clearness: Floats,
    east: Floats,
) -> Floats:
    """Days by points by `KINDS`, from arrays of days by points."""

    def hats(values: Floats, knots: Floats | tuple[float, ...]) -> list[Floats]:
        return [np.interp(values, knots, unit) for unit in np.eye(len(knots))]

    shares = hats(clearness, _SKIES) + hats(east, np.linspace(-1, 1, _DAY_PARTS))
    curves = [if_hazier * share for share in shares]
    return np.stack([*curves, glow, if_later, tracking * east], axis=2)


def usual_spreads(split_error: Floats) -> Floats:
    """Days by `KINDS`. `split_error` is 1 for a guessed split, and 0 if no sky model is used."""
    spreads = np.tile(_SPREADS[KINDS], (len(split_error), 1))
    spreads[:, np.isin(KINDS, _SPLIT)] *= split_error[:, None]
    spreads[:, np.isin(KINDS, [GLOW, CLOCK])] *= split_error[:, None] > 0
    return spreads
