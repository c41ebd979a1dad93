"""The result tables of the reliability analysis."""

from dagster_project.store.tables import Table

SUMMARY = Table(
    "tracker_reliability",
    """plant_id varchar, device_id varchar, state varchar, method varchar, status varchar,
    spell_count integer, censored_count integer, weibull_shape double, weibull_shape_low double,
    weibull_shape_high double, weibull_scale_days double, weibull_scale_low_days double,
    weibull_scale_high_days double, mean_days double, mean_low_days double, mean_high_days double,
    availability_pct double, availability_low_pct double, availability_high_pct double,
    undecided_pct double, recorded_days integer, sample_mean_days double, fit_form varchar,
    ss4 double, one_line_ss4 double, split_days double, first_part_shape double,
    first_part_scale_days double, second_part_shape double, second_part_scale_days double,
    quartile_rate_per_day double, refit_point_pct double""",
)

SPELLS = Table(
    "tracker_spells",
    """plant_id varchar, device_id varchar, method varchar, state varchar, first_day date,
    last_day date, duration_days double, is_censored boolean, undecided_days integer""",
)

CURVES = Table(
    "tracker_reliability_curves",
    """plant_id varchar, device_id varchar, method varchar, elapsed_days integer,
    reliability_pct double, reliability_low_pct double, reliability_high_pct double,
    failure_rate_per_day double, failure_rate_low_per_day double, failure_rate_high_per_day double,
    maintainability_pct double, maintainability_low_pct double, maintainability_high_pct double,
    repair_rate_per_day double, repair_rate_low_per_day double, repair_rate_high_per_day double,
    point_availability_pct double, point_availability_low_pct double,
    point_availability_high_pct double, km_reliability_pct double, km_reliability_low_pct double,
    km_reliability_high_pct double, km_maintainability_pct double,
    km_maintainability_low_pct double, km_maintainability_high_pct double""",
)

FORECAST = Table(
    "tracker_forecast",
    """plant_id varchar, device_id varchar, method varchar, status varchar,
    renewal_process varchar, repair_share_pct double, steady_availability_pct double,
    as_of_date date, signal_count integer, current_state varchar, current_spell_days double,
    failure_chance_30d_pct double, failure_chance_30d_low_pct double,
    failure_chance_30d_high_pct double, failures_next_year double, failures_next_year_low double,
    failures_next_year_high double, undecided_pct double""",
)

COMPARISON = Table(
    "tracker_label_comparison",
    """plant_id varchar, device_id varchar, state varchar, method varchar, status varchar,
    labelled_days integer, labelled_pct double, rmse_pct double, bias_pct double, ss4 double,
    labelled_spell_count integer, labelled_shape double, labelled_scale_days double,
    labelled_mean_days double, labelled_availability_pct double, detected_spell_count integer,
    detected_shape double, detected_scale_days double, detected_mean_days double,
    detected_availability_pct double""",
)

TABLES = (SPELLS, SUMMARY, CURVES, FORECAST, COMPARISON)
