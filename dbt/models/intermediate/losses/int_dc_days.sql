{{ config(materialized='stale_days') }}

{# Below this share of the day's peak, an inverter's own use bends its ratios. #}
{% set min_peak_share = 0.3 %}
{# Above this share of its rating it may clip, which raises its voltage. #}
{% set max_load = 0.9 %}
{% set min_peers = 3 %}
{% set signals = ('dc_voltage', 'dc_current', 'dc_power', 'temp_inverter') %}

with inverters as (
    select
        units.*,
        dc_series.series_id as dc_series_id,
        dc_series.signal
    from {{ ref('int_units') }} as units
    inner join {{ ref('stg_series') }} as dc_series
        on
            {{ plant_key('units.day_id') }} = dc_series.plant_key
            and units.device_id = dc_series.device_id
            and units.power_grid_id = dc_series.grid_id
            and dc_series.signal in {{ signals }}
    where {{ in_batch('units.day_id') }} and units.kind in ('inverter', 'plant')
),

readings as not materialized (
    select * from {{ intervals_of(ref('int_checked')) }}
    where flag is null
),

intervals as (
    select
        inverters.day_id,
        inverters.device_id,
        inverters.kind,
        inverters.power_grid_id as grid_id,
        inverters.dc_kw as size_kw,
        inverters.rated_kw,
        dc.start_s,
        ac.value_raw as ac_kw,
        {% for name in signals %}
            max(dc.value_raw) filter (inverters.signal = '{{ name }}') as {{ name }},
        {% endfor %}
        max(ac.value_raw) over (partition by inverters.day_id, inverters.device_id) as peak_kw
    from inverters
    inner join readings as dc
        on inverters.dc_series_id = dc.series_id and inverters.day_id = dc.day_id
    inner join readings as ac
        on inverters.series_id = ac.series_id and dc.day_id = ac.day_id and dc.start_s = ac.start_s
    group by
        inverters.day_id, inverters.device_id, inverters.kind, inverters.power_grid_id,
        inverters.dc_kw, inverters.rated_kw, dc.start_s, ac.value_raw
),

-- Any two of voltage, current and power give the third.
unclipped as (
    select
        intervals.*,
        intervals.ac_kw > {{ min_peak_share }} * intervals.peak_kw
        and coalesce(intervals.ac_kw < {{ max_load }} * intervals.rated_kw, true)
        and daylight.curtailed_ids is null as is_free,
        if(is_free, coalesce(
            intervals.dc_power, intervals.dc_voltage * intervals.dc_current / 1000
        ), null) as dc_kw,
        if(is_free, coalesce(
            intervals.dc_voltage, 1000 * dc_kw / nullif(intervals.dc_current, 0)
        ), null) as voltage,
        if(is_free, coalesce(intervals.dc_current, 1000 * dc_kw / nullif(voltage, 0)), null)
        / coalesce(intervals.size_kw, 1) as amperage,
        intervals.ac_kw / nullif(dc_kw, 0) as efficiency
    from intervals
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id, start_s)
),

compared as (
    select
        {% for name in ['voltage', 'amperage', 'efficiency'] %}
            if(
                count({{ name }}) over peers >= {{ min_peers }},
                {{ name }} / nullif(median({{ name }}) over peers, 0),
                null
            ) as {{ name }}_ratio,
        {% endfor %}
        *
    from unclipped
    window peers as (partition by day_id, kind, grid_id, start_s)
)

select
    day_id,
    device_id,
    {{ tidy('100 * median(voltage_ratio)', 3) }} as voltage_ratio_pct,
    {{ tidy('100 * median(amperage_ratio)', 3) }} as current_ratio_pct,
    {{ tidy('100 * median(efficiency_ratio)', 3) }} as efficiency_ratio_pct,
    {{ tidy('100 * sum(ac_kw) filter (dc_kw > 0) / sum(dc_kw) filter (dc_kw > 0)', 3) }}
        as efficiency_pct,
    max(temp_inverter) as max_temp_inverter_c
from compared
group by day_id, device_id
having count(coalesce(voltage, amperage, dc_kw, temp_inverter)) > 0
