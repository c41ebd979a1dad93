{{ config(materialized='view') }}

select * from {{ source('sensor_check', 'sensor_warnings') }}
