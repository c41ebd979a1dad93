{{ config(materialized='table') }}

{# A clear day has this share of the light of its month's best days. #}
{% set min_brightness = 0.9 %}
{# Its GHI is also this share of a clear sky's, for a month can lack any smooth, clear day. #}
{% set min_clear_sky_index = 0.85 %}
{# The tolerance, in intervals and within these minutes. #}
{% set tolerance_intervals = 0.75 %}
{% set min_tolerance_minutes = 12 %}
{% set max_tolerance_minutes = 22 %}

with days as (
    select
        *,
        {{ local_month('day_id') }} as local_month
    from {{ with_series(ref('int_clock_days')) }}
    -- An evenly overcast day is smooth too, but its centre is the clouds', not the sun's.
    where signal != 'ghi' or brightness >= {{ min_clear_sky_index }}
    qualify
        brightness >= {{ min_brightness }}
        * quantile_cont(brightness, 0.9) over (partition by series_id, local_month)
)

select
    plant_id,
    signal,
    local_month,
    count(*)::integer as clear_day_count,
    {{ tidy('median(offset_minutes)', 1) }} as offset_minutes,
    -- Clouds that favour the afternoon move the centre by some minutes, most in hourly data.
    least(
        greatest(max(interval_s) / 60 * {{ tolerance_intervals }}, {{ min_tolerance_minutes }}),
        {{ max_tolerance_minutes }}
    )::double as tolerance_minutes
from days
group by all
