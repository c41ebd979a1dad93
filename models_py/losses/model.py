"""The model of a plant: the power that a device gives in any set of states.

A state is a cap in kW or the share of the power that it leaves, for each interval.
"""

from collections.abc import Mapping

import numpy as np

from models_py.arrays import Floats

# From the grid to the modules, which is the order in which the ledger takes them.
CAUSES = (
    "curtailment",
    "outage",
    "snow",
    "derating",
    "clipping",
    "strings",
    "trackers",
    "capacity",
    "shading",
    "stow",
    "soiling",
    "degradation",
)
CAPS = ("curtailment", "derating", "clipping")
States = Mapping[str, Floats]


def power(sound_kw: Floats, states: States) -> Floats:
    """What is left of the power of a sound, clean, new and unlimited device."""
    for cause in filter(states.__contains__, reversed(CAUSES)):
        sound_kw = np.fmin(sound_kw, states[cause]) if cause in CAPS else sound_kw * states[cause]
    return sound_kw


def lost(sound_kw: Floats, states: States) -> dict[str, Floats]:
    """What each cause takes once the causes before it are gone. They add up to the shortfall."""
    found = {}
    for cause in filter(states.__contains__, reversed(CAUSES)):
        left_kw = power(sound_kw, {cause: states[cause]})
        found[cause], sound_kw = sound_kw - left_kw, left_kw
    return found


def regainable(sound_kw: Floats, states: States, cause: str) -> Floats:
    """What mending one cause adds to a device's power, with all else as it is."""
    mended = {name: state for name, state in states.items() if name != cause}
    return power(sound_kw, mended) - power(sound_kw, states)
