"""From irradiance and air temperature to AC power."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pvlib

from models_py.arrays import Floats
from models_py.physics.temperature import temperature_factor

Inverter = Literal["linear", "quadratic", "pvwatts"]
INVERTERS: tuple[Inverter, ...] = ("linear", "quadratic", "pvwatts")
# Stands in for a missing thermometer: an error here changes a curve's height, hardly its shape.
USUAL_TEMP_AIR_C = 20.0


@dataclass(frozen=True)
class Ratings:
    """The ratings behind one power signal, as far as they are known."""

    dc_capacity_kw: float | None = None
    ac_capacity_kw: float | None = None
    gamma_pct_per_c: float = -0.4

    def __post_init__(self) -> None:
        for rating in (self.dc_capacity_kw, self.ac_capacity_kw):
            if rating is not None and not rating > 0:
                raise ValueError(f"a rating must be positive or None, not {rating}")


@dataclass(frozen=True, kw_only=True)
class PowerModel:
    """P_dc = eta_pv · P_rated · POA/1000 · (1 + k_t (T_air + k · POA − 25)), then an inverter.

    With P = P_dc / inverter_kw, AC power over `inverter_kw` is `eta (P − p_min)` (linear),
    `c0 + c1 P + c2 P²` above `p_min` (quadratic), or PVWatts at nominal efficiency `eta`. The
    defaults are typical coefficients.
    """

    dc_capacity_kw: float
    inverter_kw: float
    inverter: Inverter = "linear"
    eta_pv: float = 0.9
    k_t: float = -0.004
    k: float = 0.03
    eta: float = 0.96
    p_min: float = 0.003
    c0: float = -0.003
    c1: float = 0.97
    c2: float = -0.01

    def dc_power(self, poa: Floats, temp_air: Floats) -> Floats:
        """DC power in kW from irradiance in W/m2 and air temperature in degC."""
        warmth = temperature_factor(temp_air + self.k * poa, self.k_t)
        return self.eta_pv * self.dc_capacity_kw * poa / 1000 * warmth

    def ac_power(self, poa: Floats, temp_air: Floats, *, clip: bool = True) -> Floats:
        """AC power in kW. Without `clip`, it carries on past the inverter's rating."""
        load = self.dc_power(poa, temp_air) / self.inverter_kw
        if self.inverter == "linear":
            output = self.eta * (load - self.p_min)
        elif self.inverter == "quadratic":
            output = (self.c0 + self.c1 * load + self.c2 * load**2) * (load > self.p_min)
        else:
            full = 1 / self.eta
            output = pvlib.inverter.pvwatts(np.minimum(load, full), full, self.eta)
            output = output + self.eta * np.maximum(load - full, 0)
        return self.inverter_kw * np.clip(output, 0, 1 if clip else None)
