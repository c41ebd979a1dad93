{# Two sensors must share this much of the day's light, and agree within these ratios. #}
{% set min_shared_insolation = 0.1 %}
{% set min_ratio = 0.5 %}
{% set max_ratio = 2 %}

with irradiance as (
    select
        series_id,
        day_id,
        start_s,
        value,
        signal,
        grid_id,
        interval_s
    from {{ with_series(intervals_of(ref('int_measured'))) }}
    where is_irradiance
),

-- Any sensor of the same signal can stand in, and for GHI so can the sum of its two parts.
donors as (
    select * rename (series_id as donor_id) from irradiance
    where value is not null
    union all by name
    select
        0 as donor_id,
        diffuse.day_id,
        diffuse.start_s,
        'ghi' as signal,
        diffuse.interval_s,
        diffuse.value + beam.value * greatest(cos(radians(sun.zenith)), 0) as value
    from irradiance as diffuse
    inner join irradiance as beam using (day_id, grid_id, start_s)
    inner join {{ intervals_of(ref('stg_sun')) }} as sun using (day_id, grid_id, start_s)
    where diffuse.signal = 'dhi' and beam.signal = 'dni' and diffuse.value + beam.value is not null
),

gap_days as (
    select distinct
        series_id,
        day_id,
        is_trial
    from {{ intervals_of(ref('int_gaps')) }}
),

targets as (
    select
        irradiance.*,
        gap_days.is_trial,
        gaps.hidden_value,
        gaps.start_s is not null as is_gap,
        (irradiance.start_s + irradiance.interval_s // 2) // 3600 as hour_id
    from irradiance
    inner join gap_days using (series_id, day_id)
    left join {{ intervals_of(ref('int_gaps')) }} as gaps
        using (series_id, day_id, is_trial, start_s)
),

-- Sources may differ in interval. The hour is a key that keeps the search for overlaps short.
donor_hours as (
    select
        *,
        unnest(range(start_s // 3600, (start_s + interval_s - 1) // 3600 + 1)) as hour_id
    from donors
),

paired as (
    select
        targets.*,
        donor_hours.donor_id,
        avg(donor_hours.value) as donor_value
    from targets
    inner join donor_hours using (day_id, signal, hour_id)
    where targets.series_id != donor_hours.donor_id and {{ overlap('targets', 'donor_hours') }}
    group by all
),

scaled as (
    select
        *,
        sum(if(is_gap, null, value)) over pair as own_sum,
        sum(if(is_gap or value is null, null, donor_value)) over pair as donor_sum,
        sum(donor_value) over pair as donor_total,
        -- The two are matched on the rest of the day, if that holds a tenth of its light.
        if(donor_sum > {{ min_shared_insolation }} * donor_total, own_sum / donor_sum, 1) as ratio
    from paired
    window pair as (partition by series_id, day_id, is_trial, donor_id)
)

select
    series_id,
    day_id,
    start_s,
    is_trial,
    hidden_value,
    median(donor_value * ratio) as value
from scaled
-- A donor that saw no light, or that disagrees this much, is dead or faces elsewhere.
where is_gap and donor_total > 0 and ratio between {{ min_ratio }} and {{ max_ratio }}
group by all
