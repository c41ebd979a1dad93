"""Settings of the moving-threshold method."""

from dataclasses import dataclass
from typing import Literal

Catalogue = Literal["built_in", "tsfresh"]


@dataclass(frozen=True, kw_only=True)
class ThresholdOptions:
    # Points of some 20 minutes even out clouds that reach sensor and array at different times.
    points: int = 36
    # With a lower sun, shade from rows and the horizon outweighs the orientation.
    max_zenith_deg: float = 80.0
    # Trackers lie down on purpose in more wind; None is 16 single-axis and 12 dual-axis.
    stow_wind_m_s: float | None = None
    # Diffuse light alone gives more than this share of the day's yield, so less is an outage.
    outage_share: float = 0.02
    # Power this near the AC rating may be clipped, and only says that there was at least as much.
    clipping_share: float = 0.98
    # Less of a day has no shape to compare.
    min_hours: float = 3.0
    min_samples: int = 5
    # Spacing of the stuck positions tried: a rotation, and a direction in the sky.
    angle_step_deg: float = 5.0
    dual_axis_step_deg: float = 15.0
    # What a model misses by under a steady sky, as a share of the day's mean power.
    steady_error: float = 0.005
    # The share of the light's unsteadiness that shows as a further error.
    cloud_error: float = 0.2

    catalogue: Catalogue = "built_in"
    # Fewer dates of a state leave none for one of calibrating, validating and holding out.
    min_state_dates: int = 4
    # Fewer days give a score that says nothing.
    min_days: int = 12
    # With fewer days on a side, one of hundreds of features separates them by luck, so only
    # those with a physical reason compete.
    open_search_days: int = 30
    # Features of each task that are paired. Rank enters MRPA twice, so lower ones cannot win.
    shortlist: int = 10
    # The least difference that the thesis's scores, of two decimals, can show.
    min_difference: float = 0.01
    # Without undefined labels, a day is undefined under this share of the dullest labelled
    # day's beam share, since the labels say nothing about such skies.
    dullest_day_share: float = 0.7
    # Each part is held out in turn, which leaves four fifths of the labels to choose with.
    folds: int = 5
    # Enough for one wrong label to be outvoted.
    neighbours: int = 5
