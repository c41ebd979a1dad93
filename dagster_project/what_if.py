"""What-if questions, answered from a plant's published loss equation."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError, suggestion
from dagster_project.store.connection import column, scalar
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace
from models_py.trackers.loss.equation import WIDEST_ANGLE_DEG, LossEquation, what_if

# A day this far off in clear-sky index counts 60% towards the energy of a typical such day. The
# few nearest days alone would be of another season at each step.
_SIMILAR_INDEX = 0.15
# Further than this from the fitted indices, a polynomial is no longer held by any day.
_INDEX_MARGIN = 0.05
_EQUATION = """
    select coefficients, rmse_pct, min_clear_sky_index, max_clear_sky_index,
        min_angle_deg, models.max_angle_deg, tariff_per_kwh, currency
    from tracker_loss_models as models join plants using (plant_id) where plant_id = ? and is_chosen
"""
_USUAL_KWH = f"""
    select $2 * weighted_avg(
        tracking_energy_kwh / clear_sky_index,
        exp(-0.5 * pow((clear_sky_index - $2) / {_SIMILAR_INDEX}, 2))
    )
    from tracker_loss_daily where plant_id = $1 and tracking_energy_kwh > 0 and clear_sky_index > 0
"""


@dataclass(frozen=True)
class WhatIf:
    """One day's loss. Energy and money are None where the plant's data cannot give them."""

    loss_pct: float
    energy_lost_kwh: float | None
    revenue_lost: float | None
    currency: str | None
    equation: str
    # The equation's error on held-out days, in points, at the share of the plant that is stuck.
    rmse_pct: float
    # Set when the question lies outside what the equation was fitted on.
    warning: str | None


def tracker_what_if(
    workspace: Workspace,
    plant_id: str | None,
    clear_sky_index: float,
    stuck: Iterable[tuple[float, float]],
    *,
    afternoon_excess: float | None = None,
) -> WhatIf:
    """The loss of a day on which, for each pair of `stuck`, that percentage stands at that angle.

    `plant_id` may be None if only one plant has an equation. `afternoon_excess` is the afternoon's
    clear-sky index less the morning's; unknown, it counts as 0 and the error is larger. Raises
    SettingsError for a question that cannot be answered. `clear_sky_index` is the day's GHI over
    the clear sky's.
    """
    stuck = list(stuck)
    with open_warehouse(workspace) as connection:
        plant_id = _plant_with_equation(connection, plant_id)
        [model] = connection.execute(_EQUATION, [plant_id]).fetchall()
        terms, rmse, dullest, clearest, least, most, tariff, currency = model
        equation = LossEquation({(i, j, k): value for i, j, k, value in json.loads(terms)})
        try:
            loss_pct = what_if(
                equation,
                clear_sky_index,
                stuck,
                afternoon_excess=afternoon_excess or 0.0,
                angle_range_deg=(least, most),
            )
        except ValueError as error:
            raise SettingsError(f"{plant_id}: {error}.") from None
        if afternoon_excess is None and any(k for *_, k in equation.coefficients):
            query = "select rmse_pct from tracker_loss_models where plant_id = ? and model = ?"
            rmse = scalar(connection, query, plant_id, "quadratic")
        day_kwh = scalar(connection, _USUAL_KWH, plant_id, float(clear_sky_index))
    fitted = None
    if not dullest - _INDEX_MARGIN <= clear_sky_index <= clearest + _INDEX_MARGIN:
        fitted = f"clear-sky indices from {dullest:.2f} to {clearest:.2f}"
    elif any(abs(angle) > WIDEST_ANGLE_DEG for _, angle in stuck):
        fitted = f"angles up to {WIDEST_ANGLE_DEG:g} degrees"
    warning = fitted and f"The equation was fitted on {fitted}, so this answer may be far off."
    energy = None if day_kwh is None else day_kwh * loss_pct / 100
    revenue = None if energy is None or tariff is None else energy * tariff
    error_pct = rmse * sum(pct for pct, _ in stuck) / 100
    return WhatIf(loss_pct, energy, revenue, currency, str(equation), error_pct, warning)


def _plant_with_equation(connection: Connection, plant_id: str | None) -> str:
    if "tracker_loss_models" not in column(connection, "show tables"):
        raise SettingsError("The warehouse has no loss equations yet. Run `sunledger run`.")
    fitted = column(connection, "select distinct plant_id from tracker_loss_models order by 1")
    if plant_id is None and len(fitted) > 1:
        raise SettingsError(f"Name the plant with --plant. {suggestion('', fitted)}")
    if plant_id in fitted or (plant_id is None and fitted):
        return plant_id or fitted[0]
    reasons = connection.execute(
        "select plant_id, message from analysis_status where analysis = 'loss_equation' order by 1"
    ).fetchall()
    lines = [
        f"{name} has no loss equation. {why}" for name, why in reasons if plant_id in (None, name)
    ]
    hint = suggestion(str(plant_id), dict(reasons))
    raise SettingsError("\n".join(lines) or f'The warehouse has no plant "{plant_id}". {hint}')
