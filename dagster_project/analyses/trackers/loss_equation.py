"""The regressions of each plant's loss table."""

import json

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, lacking, plant_by_plant
from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.settings.options import loss_options
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.physics.mounts import angle_range
from models_py.trackers.loss.equation import LossEquation
from models_py.trackers.loss.options import MIN_REGRESSION_DAYS
from models_py.trackers.loss.regression import compare_regressions

MODELS = Table(
    "tracker_loss_models",
    """plant_id varchar, model varchar, is_chosen boolean, equation varchar, coefficients varchar,
    cv_rmse_pct double, cv_standard_error_pct double, r2 double, rmse_pct double, mae_pct double,
    held_out varchar, day_count integer, held_out_day_count integer, outlier_count integer,
    min_clear_sky_index double, max_clear_sky_index double, min_angle_deg double,
    max_angle_deg double""",
)
_TABLE = """
    select local_date(day_id) as local_date,
        clear_sky_index, afternoon_excess, angle_deg, loss_pct
    from work.tracker_loss_table join (
        from work.tracker_sky_days where day_id between ? and ? order by day_id desc limit ?
    ) using (day_id)
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "loss"):
        return why_not
    mount, options = stored.plant.settings.mount, loss_options(stored.plant.settings)
    assert mount
    table = connection.execute(_TABLE, [*stored.all_days, options.regression_days]).df()
    models = compare_regressions(table)
    if models.empty:
        return lacking(
            f"{MIN_REGRESSION_DAYS} days with irradiance for both morning and afternoon, "
            f"and has {table['local_date'].nunique()}"
        )
    least, most = angle_range(mount.type, mount.limit_deg)
    rows = models.assign(
        equation=models["equation"].map(str, na_action="ignore"),
        coefficients=models["equation"].map(_as_json, na_action="ignore"),
        min_angle_deg=least,
        max_angle_deg=most,
    )
    MODELS.replace_plant(connection, stored, rows)
    return Outcome()


def _as_json(equation: LossEquation) -> str:
    return json.dumps([[*powers, value] for powers, value in equation.coefficients.items()])


ANALYSIS = Analysis(
    "loss_equation",
    "Regressions of the loss on clear-sky index and stuck angle, and the equation chosen.",
    reads=("stuck_angle_losses", "stg_series", "int_series_daily"),
    tables=(MODELS,),
    update=plant_by_plant(update),
)
