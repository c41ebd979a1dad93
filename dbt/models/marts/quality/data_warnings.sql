{{ config(materialized='table') }}

{# What spoils every figure comes before what spoils a few. #}
{% set by_gravity = [
    'no_files', 'lost_data', 'overwritten', 'stray_days', 'unit', 'sign', 'conflict', 'ceiling',
    'rating', 'clock', 'orientation', 'balance', 'storage', 'load', 'export_limit', 'capacity',
    'replaced', 'silence', 'strings', 'sensor', 'counter', 'standby', 'snow', 'ground', 'price',
    'events', 'status', 'peer_group', 'unexplained'
] %}
{# The ledger trusts the ground's brightness if this share of the days have it. #}
{% set min_known_share = 0.9 %}
{# These explain why the ledger leaves much unexplained. #}
{% set explaining = ('unit', 'rating', 'orientation', 'storage', 'export_limit') %}

with idle_sources as (
    select
        sources.plant_id,
        'no_files' as kind,
        format('Source "{}" has no files. It looks for {}.', sources.source_name, sources.files)
            as message
    from {{ source('settings', 'sources') }} as sources
    anti join {{ source('raw', 'files') }} using (plant_id, source_name)
),

moved_strings as (
    select
        plant_id,
        'strings' as kind,
        'dc_current' as signal,
        min(first_day) as first_day,
        max(last_day) as last_day,
        format(
            'From {} to {}, {} lacked the current of whole strings while the output stayed as it '
            || 'was, so no order is opened. Check whether strings were moved or paralleled, or a '
            || 'current sensor failed, and correct string_count in devices.csv.',
            min(first_day),
            max(last_day),
            {{ some_devices('device_id') }}
        ) as message
    from {{ ref('int_moved_strings') }}
    where is_missing
    group by plant_id
),

unknown_ground as (
    select
        plant_id,
        'ground' as kind,
        'The modules are bifacial, and how bright the ground is, is not measured. A loss that all '
        || 'inverters share must therefore be large to show; see marts.smallest_steps. Add the '
        || 'signal poa_rear or albedo.' as message
    from {{ ref('int_plant_days') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where plants.bifaciality > 0
    group by plant_id
    having count(days.bifacial_paired_kwh) < {{ min_known_share }} * count(days.energy_kwh)
),

without_neighbours as (
    select
        plants.plant_id,
        'peer_group' as kind,
        format(
            'It is judged alone, though its peer_group is "{}". {}',
            plants.peer_group,
            if(
                len(plants.neighbour_ids) < 2,
                'A group needs three plants in the same store, and this store has '
                || (len(plants.neighbour_ids) + 1)::varchar || '.',
                'That takes a week on which it and two of its neighbours all have output.'
            )
        ) as message
    from {{ source('settings', 'plants') }} as plants
    anti join {{ ref('neighbour_daily') }} using (plant_id)
    where plants.peer_group is not null
),

warnings as (
    select * from {{ source('logger_corrections', 'logger_warnings') }}
    {% for found in [
        'idle_sources', 'moved_strings', 'unknown_ground', 'without_neighbours',
        source('sensor_check', 'sensor_warnings'),
        ref('int_noon_warnings'), ref('int_value_warnings'),
        ref('int_counter_warnings'), ref('int_flow_warnings'), ref('int_file_warnings'),
        ref('int_overwrite_warnings'), ref('int_ledger_warnings'), ref('int_event_warnings')
    ] %}
        union all by name
        select * from {{ found }}
    {% endfor %}
)

select
    *,
    row_number() over (
        partition by plant_id order by list_position({{ by_gravity }}, kind), message
    )::integer as gravity_rank
from warnings
qualify kind != 'unexplained' or not bool_or(kind in {{ explaining }}) over (partition by plant_id)
