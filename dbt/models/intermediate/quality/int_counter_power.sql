{{ config(materialized='stale_days') }}

select
    days.series_id,
    days.day_id,
    sun.start_s,
    coalesce(
        spans.energy_kwh * 3600 / series.interval_s,
        case
            when flows.load_kw + flows.grid_kw - flows.battery_kw is null then null
            when flows.is_night then 0
            else greatest(flows.load_kw + flows.grid_kw - flows.battery_kw, 0)
        end
    ) as value
from {{ ref('int_series_days') }} as days
inner join {{ ref('stg_series') }} as series using (series_id)
inner join {{ ref('stg_sun') }} as sun
    on days.day_id = sun.day_id and days.grid_id = sun.grid_id
left join {{ ref('int_counter_spans') }} as spans
    on
        days.series_id = -spans.series_id
        and sun.start_s = spans.from_s
        and sun.start_s + series.interval_s = spans.to_s
        and not spans.is_stalled
        and {{ in_batch('spans.day_id') }}
left join {{ ref('int_flows') }} as flows
    on
        sun.day_id = flows.day_id
        and sun.grid_id = flows.grid_id
        and sun.start_s = flows.start_s
        and flows.device_id = 'plant'
        and flows.has_only_flows
where {{ in_batch('days.day_id') }} and days.series_id < 0
