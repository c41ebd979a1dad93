"""A plant's loss equation, and the what-if questions that it answers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models_py.arrays import Floats

# The widest angle of the loss table, on which equations are fitted.
WIDEST_ANGLE_DEG = 60.0
# Shares that were rounded one by one may add up to a little more than the whole.
MAX_STUCK_PCT = 100.05


@dataclass(frozen=True)
class LossEquation:
    """Loss in percent with the whole plant stuck, from clear-sky index c and angle a in degrees.

    It may also use d, the afternoon's clear-sky index less the morning's. `coefficients` is keyed
    by the powers of c, a and d, so (1, 2, 0) is the term in c a².
    """

    coefficients: Mapping[tuple[int, int, int], float]

    def __call__(
        self, clear_sky_index: ArrayLike, angle_deg: ArrayLike, afternoon_excess: ArrayLike = 0.0
    ) -> Floats:
        c, a, d = (np.asarray(x, float) for x in (clear_sky_index, angle_deg, afternoon_excess))
        terms = self.coefficients.items()
        return np.sum([value * c**i * a**j * d**k for (i, j, k), value in terms], axis=0)

    def __str__(self) -> str:
        text = ""
        for powers, value in self.coefficients.items():
            factors = [
                name if power == 1 else f"{name}^{power}"
                for name, power in zip("cad", powers, strict=True)
                if power
            ]
            text += f" {'-' if value < 0 else '+'} " + " ".join([f"{abs(value):.12g}", *factors])
        return "loss % = " + ("-" if text.startswith(" -") else "") + text[3:]


# Fitted to one plant in Brazil. It shows the form; its coefficients do not transfer.
PUBLISHED_EQUATION = LossEquation(
    {
        (0, 0, 0): 3.74,
        (1, 0, 0): 16.77,
        (0, 1, 0): 0.22,
        (2, 0, 0): 1.68,
        (1, 1, 0): -0.19,
        (0, 2, 0): 0.01,
    }
)


def what_if(
    equation: LossEquation,
    clear_sky_index: float,
    stuck: Iterable[tuple[float, float]],
    *,
    afternoon_excess: float = 0.0,
    angle_range_deg: tuple[float, float] = (-WIDEST_ANGLE_DEG, WIDEST_ANGLE_DEG),
) -> float:
    """A day's loss in percent. `stuck` has pairs of a percentage of the plant and its angle.

    `clear_sky_index` is the day's, and `afternoon_excess` the afternoon's less the morning's.
    `angle_range_deg` has the angles that the equation covers.

    >>> round(what_if(PUBLISHED_EQUATION, 0.8, [(10, 0), (2, 20)]), 2)
    2.29
    """
    stuck, (least, most) = list(stuck), angle_range_deg
    if not 0 <= clear_sky_index <= 1:
        raise ValueError(f"the clear-sky index must be from 0 to 1, not {clear_sky_index:g}")
    if not abs(afternoon_excess) <= (room := 2 * min(clear_sky_index, 1 - clear_sky_index)) + 1e-9:
        raise ValueError(
            f"at a clear-sky index of {clear_sky_index:g}, the afternoon's can differ from the "
            f"morning's by at most {room:g}, not {afternoon_excess:g}"
        )
    for stuck_pct, angle_deg in stuck:
        if not 0 <= stuck_pct <= 100:
            raise ValueError(f"a stuck share must be from 0 to 100%, not {stuck_pct:g}%")
        if not least <= angle_deg <= most:
            raise ValueError(
                f"an angle must be within the mount's {least:g} to {most:g} degrees, "
                f"not {angle_deg:g}"
            )
    if (total := sum(stuck_pct for stuck_pct, _ in stuck)) > MAX_STUCK_PCT:
        raise ValueError(f"the stuck shares must add up to at most 100%, not {total:g}%")
    losses = (
        pct / 100 * equation(clear_sky_index, angle, afternoon_excess) for pct, angle in stuck
    )
    return float(sum(losses))
