"""A plant's settings as `models_py.tracker_loss` takes them."""

from dagster_project.settings.plant import PlantSettings
from models_py.tracker_loss import LossOptions, SensorOptions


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


def _share(pct: float | None, default: float) -> float:
    return default if pct is None else pct / 100
