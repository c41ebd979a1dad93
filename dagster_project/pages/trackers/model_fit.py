"""How far the power model and the tracker verdicts can be trusted."""

from dagster_project.pages.blocks import Blocks, Chart, Note, Pair, Table
from dagster_project.pages.trackers.fit_figures import confusion, roc, taylor
from dagster_project.pages.view import View
from dagster_project.wording import percent, word

_MODELS = {
    "device_id": "Power signal",
    "inverter": "Inverter model",
    "is_best": "Used",
    "day_count": "Clear days fitted",
    "rmse_kw": "Typical error (RMSE), kW",
    "bias_kw": "Bias, kW",
    "skill_pct": "Taylor skill, %",
}
_HELD_OUT = "plant_id = $plant and method = 'moving_threshold' and period = 'held_out'"
_ROC = """
    from threshold_roc join threshold_features using (plant_id, task, feature)
    where plant_id = $plant and is_chosen order by task, point
"""


def page(view: View) -> Blocks:
    models = view.rows(
        "select *, 100 * ss4 as skill_pct from power_models where plant_id = $plant "
        "order by device_id, inverter"
    )
    if models.empty:
        yield view.lacks("power_model", "Power model")
        return
    fitted = models.dropna(subset=["correlation", "std_ratio"])
    if fitted.empty:
        yield Note("Power model: Needs a DC rating, and clear days with working trackers.")
    else:
        caption = (
            "The nearer a model is to the star, the better it follows measured power on the clear "
            "days that it was fitted to. Straight lines mark the correlation r."
        )
        yield Chart("Power models (Taylor diagram)", taylor(fitted), caption)
    yield from _labels(view)
    if len(fitted):
        table = fitted.assign(inverter=fitted["inverter"].map(word))
        yield Table("Power models", table[list(_MODELS)].rename(columns=_MODELS))


def _labels(view: View) -> Blocks:
    points = view.rows(_ROC)
    if points.empty:
        yield view.lacks("threshold_calibration", "ROC and confusion matrix")
        return
    caption = "The moving-threshold method, on the days that chose its thresholds, so it flatters."
    curves = Chart("Finding labelled days (ROC)", roc(points), caption)
    score = view.row(f"from threshold_scores where {_HELD_OUT}")
    if not score:
        yield curves
        return
    caption = (
        f"The same method, each day judged without its label: {percent(100 * score['accuracy'])} "
        f"of {score['day_count']} right (likely from {100 * score['accuracy_low']:.0f} to "
        f"{100 * score['accuracy_high']:.0f}%)."
    )
    matrix = confusion(view.rows(f"from threshold_confusion where {_HELD_OUT}"))
    yield Pair(curves, Chart("Labels against verdicts (confusion matrix)", matrix, caption))
