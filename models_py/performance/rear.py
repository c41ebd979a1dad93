"""What the rear of bifacial modules adds to the irradiance on their front."""

import numpy as np
import pandas as pd

from models_py.arrays import Columns, Floats, divide, known, only
from models_py.physics import irradiance
from models_py.physics.irradiance import ALBEDO, BRIGHTEST_ALBEDO, DARKEST_ALBEDO, rear_gain
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site, sun_table
from models_py.windows import label_sums

# A rear sensor that sees less than this share of what the darkest ground would give is dead.
_MIN_SENSOR_SHARE = 0.3


def rear_conditions(weather: Columns, mount: Mount, *, has_sensors: bool) -> Columns:
    """`weather` with `rear_gain` and `clear_gain` in W/m2, and `is_ground_known` by day.

    The gain comes from `poa_rear` if the mount `has_sensors`. Else it is modelled, over ground of
    the day's measured `albedo` or of the usual one. `weather` has the front's `poa` too.
    """
    poa, measured = weather["poa"], weather["poa_rear"]
    if not mount.bifaciality:
        none = np.zeros(len(poa))
        return weather | {"rear_gain": none, "clear_gain": none, "is_ground_known": none > 0}
    day = np.unique(weather["day_id"], return_inverse=True)[1]
    ghi, clear = irradiance.measured_sky(weather).ghi, irradiance.clear_sky(weather)
    # Without GHI, the sky is as much below a clear one as the front is.
    dimmed = divide(poa, irradiance.mount_irradiance(clear, mount), 0) * clear.ghi
    # A sensor on the front tells how much of GHI is beam, which is most of an upright rear's gain.
    is_unsplit = np.isnan(weather["dhi"]) & np.isnan(weather["dni"]) & ~weather["is_poa_modelled"]
    sky = irradiance.measured_sky(weather | {"ghi": known(ghi, only(dimmed, ~np.isnan(poa)))})
    sky = irradiance.matched_sky(sky, only(poa, is_unsplit & ~np.isnan(ghi)), mount)

    def daily(part: Floats, whole: Floats) -> Floats:
        is_paired = ~np.isnan(part + whole)
        above, below = (label_sums(only(one, is_paired), day) for one in (part, whole))
        return divide(above, below)[day]

    ground = irradiance.day_albedo(weather)
    modelled = rear_gain(sky, mount, known(ground, ALBEDO))
    sensed = mount.bifaciality * measured.clip(0) if has_sensors else np.nan * measured
    level = daily(sensed, modelled)
    level = only(level, level * known(ground, ALBEDO) > _MIN_SENSOR_SHARE * DARKEST_ALBEDO)
    return weather | {
        "rear_gain": known(only(sensed, level > 0), modelled * known(level, 1)).round(6),
        "clear_gain": rear_gain(clear, mount).round(6),
        "is_ground_known": (level > 0) | (ground > 0),
    }


def ground_doubt(site: Site, mount: Mount) -> float:
    """The share of their output that the modules lose when fresh snow gives way to wet soil."""
    day = pd.date_range("2001-03-21", periods=48, freq="30min", tz="UTC")
    sky = irradiance.clear_sky(sun_table(site, day))
    dark, bright = (
        np.nansum(irradiance.mount_irradiance(sky, mount) + rear_gain(sky, mount, one))
        for one in (DARKEST_ALBEDO, BRIGHTEST_ALBEDO)
    )
    return float(1 - dark / bright)
