{{ config(materialized='stale_days') }}

select * from (
    select * from {{ ref('int_held_values') }}
    union all
    select * from {{ ref('int_night_holds') }}
    union all
    select * from {{ ref('int_contradicted_power') }}
) as repairs
qualify row_number() over (partition by series_id, start_s order by flag) = 1
