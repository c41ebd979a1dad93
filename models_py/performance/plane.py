"""Irradiance and temperature of the modules: measured where possible, else modelled."""

from collections.abc import Mapping

import numpy as np

from models_py.arrays import Columns, Floats, known
from models_py.performance.rear import rear_conditions
from models_py.physics import irradiance
from models_py.physics.irradiance import clear_sky, measured_sky, mount_irradiance
from models_py.physics.mounts import Mount
from models_py.physics.temperature import module_temperature, temperature_factor
from models_py.quality.reference_irradiance import Reference


def plane_conditions(
    weather: Columns, reference: Reference, mount: Mount | None, gamma_pct_per_c: float
) -> Columns:
    """`weather` with `poa`, `temp_module` and `temperature_factor`, and where each comes from.

    It also gets the columns of `rear_conditions`.
    """
    modelled = np.nan * reference.poa
    if mount:
        albedo = known(irradiance.day_albedo(weather), irradiance.ALBEDO)
        modelled = mount_irradiance(measured_sky(weather), mount, albedo=albedo).round(6)
    is_modelled, poa = np.isnan(reference.poa), known(reference.poa, modelled)
    from_air = module_temperature(poa, weather["temp_air"], weather["wind_speed"])
    temp_module = known(weather["temp_module"], from_air)
    found: Columns = {
        "poa": poa,
        "poa_from_ghi": modelled,
        "temp_module": temp_module,
        "temperature_factor": temperature_factor(temp_module, gamma_pct_per_c / 100),
        "is_poa_modelled": is_modelled & ~np.isnan(poa),
        "is_temp_modelled": np.isnan(weather["temp_module"]),
        "is_filled": np.where(is_modelled, weather["is_ghi_filled"], reference.is_filled),
    }
    return rear_conditions(weather | found, mount or Mount("fixed"), has_sensors=True)


def array_planes(
    plant: Columns,
    own: Mount,
    mounts: Mapping[int, Mount],
    shares: Mapping[int, Floats],
    gamma_pct_per_c: float,
) -> dict[int, Columns]:
    """The `plane_conditions` of each of the numbered `mounts`, and of their mix as 0.

    `plant` has the conditions on the mount `own`, where the tilted sensors are. The other planes
    are modelled from GHI. `shares` has each mount's part of the capacity, on the same rows.
    """
    planes = {}
    for plane_id, mount in mounts.items():
        front = plant | {"clear_poa": mount_irradiance(clear_sky(plant), mount).round(6)}
        if mount != own:
            front["poa"] = mount_irradiance(measured_sky(plant), mount).round(6)
            front["is_poa_modelled"] = ~np.isnan(front["poa"])
        # The plant's modules take the place of the air, and the extra irradiance warms them.
        extra = front["poa"] - plant["poa"]
        front["temp_module"] = module_temperature(extra, plant["temp_module"], plant["wind_speed"])
        planes[plane_id] = rear_conditions(front, mount, has_sensors=mount == own)
    mixed = {
        name: np.sum([one[name] * shares[plane_id] for plane_id, one in planes.items()], axis=0)
        for name in ("poa", "clear_poa", "temp_module", "rear_gain", "clear_gain")
    }
    planes[0] = plant | mixed | {"is_poa_modelled": ~np.isnan(mixed["poa"])}
    for one in planes.values():
        one["temperature_factor"] = temperature_factor(one["temp_module"], gamma_pct_per_c / 100)
    return planes
