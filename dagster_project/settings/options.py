"""Settings as the science modules take them."""

from dataclasses import fields

from dagster_project.settings.plant import PlantSettings
from models_py.losses.options import LedgerOptions
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site
from models_py.quality.options import SensorOptions
from models_py.trackers import TrackerOptions
from models_py.trackers.loss import LossOptions


def site_of(settings: PlantSettings) -> Site:
    return Site(settings.latitude, settings.longitude, settings.altitude_m)


def mount_of(settings: PlantSettings) -> Mount | None:
    """The mount, facing the equator unless the settings say otherwise."""
    mount = settings.mount
    if mount is None:
        return None
    equator = 180.0 if settings.latitude >= 0 else 0.0
    given = mount.model_dump(exclude={"stow_wind_m_s"}, exclude_none=True)
    defaults = {"tilt_deg": 0.0, "azimuth_deg": equator, "axis_azimuth_deg": equator}
    given = {**defaults, **given, "max_angle_deg": mount.limit_deg}
    return Mount(**given, bifaciality=settings.bifaciality)


def tracker_options(settings: PlantSettings) -> TrackerOptions:
    known = {field.name for field in fields(TrackerOptions)}
    chosen = settings.trackers.model_dump(include=known, exclude_none=True)
    stow_wind_m_s = settings.mount.stow_wind_m_s if settings.mount else None
    return TrackerOptions(stow_wind_m_s=stow_wind_m_s, **chosen)


def sensor_options(settings: PlantSettings) -> SensorOptions:
    chosen = settings.tracker_loss
    return SensorOptions(
        max_disagreement=_share(chosen.max_sensor_disagreement_pct, SensorOptions.max_disagreement),
        max_model_gap=_share(chosen.max_sensor_model_gap_pct, SensorOptions.max_model_gap),
    )


def loss_options(settings: PlantSettings) -> LossOptions:
    chosen = settings.tracker_loss
    return LossOptions(
        min_coverage=_share(chosen.min_coverage_pct, LossOptions.min_coverage),
        regression_days=chosen.regression_days or LossOptions.regression_days,
        stow_wind_m_s=settings.mount.stow_wind_m_s if settings.mount else None,
        gamma_pct_per_c=settings.gamma_pct_per_c,
    )


def ledger_options(settings: PlantSettings) -> LedgerOptions:
    chosen = settings.losses.model_dump(exclude_none=True)
    for name in [name for name in chosen if name.endswith("_pct")]:
        chosen[name.removesuffix("_pct")] = chosen.pop(name) / 100
    return LedgerOptions(**chosen)


def _share(pct: float | None, default: float) -> float:
    return default if pct is None else pct / 100
