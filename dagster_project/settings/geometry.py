"""Settings as the science modules take them."""

from dataclasses import fields

from dagster_project.settings.plant import PlantSettings
from models_py.mounts import Mount
from models_py.sun import Site
from models_py.trackers import TrackerOptions


def site_of(settings: PlantSettings) -> Site:
    return Site(settings.latitude, settings.longitude, settings.altitude_m)


def mount_of(settings: PlantSettings) -> Mount | None:
    """The mount, facing the equator unless the settings say otherwise."""
    mount = settings.mount
    if mount is None:
        return None
    equator = 180.0 if settings.latitude >= 0 else 0.0
    return Mount(
        **mount.model_dump(
            exclude={
                "tilt_deg",
                "azimuth_deg",
                "axis_azimuth_deg",
                "max_angle_deg",
                "stow_wind_m_s",
            }
        ),
        tilt_deg=mount.tilt_deg or 0.0,
        azimuth_deg=equator if mount.azimuth_deg is None else mount.azimuth_deg,
        axis_azimuth_deg=equator if mount.axis_azimuth_deg is None else mount.axis_azimuth_deg,
        max_angle_deg=mount.limit_deg,
    )


def tracker_options(settings: PlantSettings) -> TrackerOptions:
    known = {field.name for field in fields(TrackerOptions)}
    chosen = settings.trackers.model_dump(include=known, exclude_none=True)
    stow_wind_m_s = settings.mount.stow_wind_m_s if settings.mount else None
    return TrackerOptions(stow_wind_m_s=stow_wind_m_s, **chosen)
