"""From horizontal irradiance to the plane of the modules."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import pvlib
from pvlib.bifacial import infinite_sheds

from models_py.arrays import Columns, Floats, divide, known, only
from models_py.physics.mounts import Mount, surface
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG
from models_py.windows import label_sums

SkyModel = Literal["perez", "reindl"]
ALBEDO = 0.2
# Wet soil and fresh snow.
DARKEST_ALBEDO, BRIGHTEST_ALBEDO = 0.1, 0.85
# The height of a row's middle over its width, as on most trackers and ground racks.
_HEIGHT_RATIO = 0.75
_DIFFUSE_SHARES = np.linspace(0.05, 1, 20)[:, None]


class Sky(NamedTuple):
    """Sun position in degrees and irradiance in W/m2, as arrays that broadcast together."""

    zenith: Floats
    azimuth: Floats
    dni_extra: Floats
    ghi: Floats
    dni: Floats
    dhi: Floats


def measured_sky(weather: pd.DataFrame | Columns) -> Sky:
    """Complete measured irradiance into its beam and diffuse parts.

    `weather` has `zenith`, `azimuth`, `dni_extra` and `ghi`, and may have `dhi` and `dni`. Each
    sample takes its diffuse part from `dhi`, else from `dni`, else from the Erbs model.
    """
    zenith, azimuth, dni_extra, ghi, dni, dhi = (_column(weather, name) for name in Sky._fields)
    cos_zenith = np.cos(np.radians(np.minimum(zenith, DAYLIGHT_ZENITH_DEG)))
    ghi = known(ghi, dhi + dni * cos_zenith)
    # Erbs needs only the clearness index, so rescale GHI to the sun of any one day.
    to_day_one = pvlib.irradiance.get_extra_radiation(1) / dni_extra
    erbs = np.asarray(pvlib.irradiance.erbs(ghi * to_day_one, zenith, 1)["dhi"]) / to_day_one
    dhi = np.clip(known(known(dhi, ghi - dni * cos_zenith), erbs), 0, ghi)
    dhi = np.where(zenith > DAYLIGHT_ZENITH_DEG, ghi, dhi)
    dni = np.minimum((ghi - dhi) / cos_zenith, dni_extra)
    return Sky(zenith, azimuth, dni_extra, ghi, dni, dhi)


def _column(weather: pd.DataFrame | Columns, name: str) -> Floats:
    """NaN throughout if there is no such column."""
    return np.asarray(weather[name] if name in weather else np.nan * weather["zenith"], dtype=float)


def clear_sky(sun: pd.DataFrame | Columns) -> Sky:
    """The clear sky of a frame from `sun_table`."""
    names = ["zenith", "azimuth", "dni_extra", "clear_ghi", "clear_dni", "clear_dhi"]
    return Sky(*(np.asarray(sun[name], dtype=float) for name in names))


def plane_irradiance(
    sky: Sky,
    tilt: Floats,
    azimuth: Floats,
    *,
    behind_glass: bool = False,
    model: SkyModel = "perez",
    albedo: Floats | float = ALBEDO,
) -> Floats:
    """Irradiance on a plane in W/m2, by the model of Perez (1990) or of Reindl (1990).

    `tilt` and `azimuth` broadcast against the sky, so a column of angles gives a row of irradiance
    for each. `behind_glass` takes off the beam that a module's cover reflects. `albedo` is the
    share of GHI that the ground reflects.
    """
    zenith = np.minimum(sky.zenith, DAYLIGHT_ZENITH_DEG)
    parts = sky.dni, sky.ghi, sky.dhi, sky.dni_extra
    with np.errstate(invalid="ignore", divide="ignore"):
        diffuse = pvlib.irradiance.get_sky_diffuse(
            tilt, azimuth, zenith, sky.azimuth, *parts, model=model
        )
    # Perez has no answer without diffuse light, and overshoots with the sun on the horizon.
    even_sky = pvlib.irradiance.isotropic(tilt, sky.dhi)
    diffuse = np.where((sky.dhi > 0) & (sky.zenith <= DAYLIGHT_ZENITH_DEG), diffuse, even_sky)
    facing = np.clip(pvlib.irradiance.aoi_projection(tilt, azimuth, zenith, sky.azimuth), 0, 1)
    beam = sky.dni * facing
    if behind_glass:
        beam = beam * pvlib.iam.physical(np.degrees(np.arccos(facing)))
    return beam + diffuse + pvlib.irradiance.get_ground_diffuse(tilt, sky.ghi, albedo)


def rear_irradiance(
    sky: Sky, tilt: Floats, azimuth: Floats, gcr: float, albedo: Floats | float = ALBEDO
) -> Floats:
    """Irradiance in W/m2 on the back of endless rows, by pvlib's infinite sheds.

    `tilt` and `azimuth` are the front's, and broadcast against the sky. `gcr` is the rows' width
    over their spacing, and `albedo` the share of its irradiance that the ground reflects.
    """
    zenith = np.minimum(sky.zenith, DAYLIGHT_ZENITH_DEG)
    given = np.broadcast_arrays(
        180 - tilt, (azimuth + 180) % 360, zenith, sky.azimuth, sky.ghi, sky.dhi, sky.dni, albedo
    )
    found = np.where(np.isnan(given[4] + given[7]), np.nan, 0.0)
    if (is_lit := (found == 0) & (given[4] > 0)).any():
        lit = [one[is_lit] for one in given]
        with np.errstate(invalid="ignore", divide="ignore"):
            rows = infinite_sheds.get_irradiance_poa(
                *lit[:4], gcr, _HEIGHT_RATIO, 1 / gcr, *lit[4:]
            )
        found[is_lit] = rows["poa_global"]
    return found


def cell_irradiance(sky: Sky, tilt: Floats, azimuth: Floats, mount: Mount) -> Floats:
    """What the cells of the mount's modules can use at this `tilt` and `azimuth`, in W/m2."""
    front = plane_irradiance(sky, tilt, azimuth, behind_glass=True)
    if not mount.bifaciality:
        return front
    return front + mount.bifaciality * rear_irradiance(sky, tilt, azimuth, mount.gcr)


def mount_irradiance(
    sky: Sky, mount: Mount, *, behind_glass: bool = False, albedo: Floats | float = ALBEDO
) -> Floats:
    """Irradiance on the front of the modules of a healthy mount, in W/m2.

    `behind_glass` gives what the cells can use: less the beam that the cover reflects, and with
    the gain of a bifacial rear. `albedo` is the share of GHI that the ground reflects.
    """
    tilt, azimuth = surface(mount, sky.zenith, sky.azimuth)
    front = plane_irradiance(sky, tilt, azimuth, behind_glass=behind_glass, albedo=albedo)
    return front + rear_gain(sky, mount, albedo) if behind_glass and mount.bifaciality else front


def day_albedo(weather: Columns) -> Floats:
    """For each row, the measured albedo of its day; NaN if there is none.

    `weather` has `day_id` and `zenith`, and may have `albedo`. An albedometer divides by next to
    nothing at the ends of a day, so the high sun counts most.
    """
    albedo, day = _column(weather, "albedo"), np.unique(weather["day_id"], return_inverse=True)[1]
    weight = only(np.cos(np.radians(weather["zenith"])).clip(0) ** 4, ~np.isnan(albedo))
    found = divide(label_sums(weight * albedo, day), label_sums(weight, day)).round(6)[day]
    return only(found, found > DARKEST_ALBEDO / 2)


def rear_gain(sky: Sky, mount: Mount, albedo: Floats | float = ALBEDO) -> Floats:
    """The rear's irradiance on a healthy mount times its bifaciality, in W/m2.

    `albedo` is the share of its irradiance that the ground reflects.
    """
    if not mount.bifaciality:
        return np.zeros(np.shape(sky.ghi))
    tilt, azimuth = surface(mount, sky.zenith, sky.azimuth)
    return mount.bifaciality * rear_irradiance(sky, tilt, azimuth, mount.gcr, albedo)


def with_diffuse_share(sky: Sky, share: Floats) -> Sky:
    """The same GHI, split anew. A column of shares gives a row of sky for each."""
    cos_zenith = np.cos(np.radians(np.minimum(sky.zenith, DAYLIGHT_ZENITH_DEG)))
    least = _DIFFUSE_SHARES[0]
    dni = np.minimum(sky.ghi * (1 - np.clip(share, least, 1)) / cos_zenith, sky.dni_extra)
    return sky._replace(dni=dni, dhi=sky.ghi - dni * cos_zenith)


def matched_sky(
    sky: Sky,
    reference: Floats,
    mount: Mount,
    reference_scatter: float = 0.02,
    erbs_scatter: float = 0.2,
) -> Sky:
    """The sky with the diffuse share at which the modelled plane reads the reference.

    Around noon a tracker is nearly flat and any share fits, so Erbs' share is weighed in.
    """
    rows = (reference > 0) & (sky.ghi > 0)
    part = Sky(*(field[rows] for field in sky))
    planes = mount_irradiance(with_diffuse_share(part, _DIFFUSE_SHARES), mount)
    cost = ((planes / reference[rows] - 1) / reference_scatter) ** 2 + (
        (_DIFFUSE_SHARES - part.dhi / part.ghi) / erbs_scatter
    ) ** 2
    weights = np.exp((cost.min(axis=0) - cost) / 2)
    found = with_diffuse_share(part, (weights * _DIFFUSE_SHARES).sum(axis=0) / weights.sum(axis=0))
    dni, dhi = sky.dni.copy(), sky.dhi.copy()
    dni[rows], dhi[rows] = found.dni, found.dhi
    return sky._replace(dni=dni, dhi=dhi)
