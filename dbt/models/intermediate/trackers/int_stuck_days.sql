{# Keeps a day's loss divisible when standing still would have gained. #}
{% set min_loss_pct = 1 %}
{# One odd day sends nobody out. #}
{% set days_to_confirm = 2 %}
{# A storm passes within this many days. #}
{% set stow_days_to_confirm = 4 %}
{# Of at least this many signals, most may show at once that this share of their trackers stands. #}
{% set min_fleet = 3 %}
{% set min_common_pct = 75 %}

with logged as (
    select * from {{ with_date(source('logged_angles', 'tracker_angle_days')) }}
    where state in ('working', 'failure')
),

explained as (
    select
        logged.plant_id,
        logged.local_date,
        unnest([logged.device_id, devices.parent_id, parents.parent_id, 'plant']) as device_id
    from logged
    {{ join_device_and_parent() }}
    where logged.state = 'failure'
),

-- A logged angle names the very tracker, so the power signal above it gets no order of its own.
decided as (
    select
        *,
        100 as stuck_pct,
        true as is_logged
    from logged
    union all by name
    select
        days.*,
        false as is_logged
    from {{ source('tracker_failures', 'tracker_days') }} as days
    anti join logged using (plant_id, device_id, local_date)
    anti join explained using (plant_id, device_id, local_date)
    where days.state in ('working', 'failure')
),

-- Trackers do not all break on one day. They were stowed, or their controller stopped.
common as (
    select
        plant_id,
        local_date,
        bool_or(device_id = 'plant') as has_plant_signal,
        count(*) >= {{ min_fleet }} and 2 * count_if(
            state = 'failure' and not is_logged and coalesce(stuck_pct, 100) >= {{ min_common_pct }}
        ) > count(*) as is_common
    from decided
    group by plant_id, local_date
),

stowed as (
    select * from {{ with_date(source('tracker_stow', 'stow_spans')) }}
    where device_id = 'plant' and is_from_dawn and is_until_dusk and not is_commanded
),

together as (
    select
        plant_id,
        local_date,
        coalesce(common.is_common, false) or stowed.plant_id is not null as is_faulty,
        bool_or(is_faulty) over (partition by plant_id) as has_any
    from common
    full join stowed using (plant_id, local_date)
    -- The plant has one row a day, which is that of its own signal unless most trackers stand.
    qualify is_faulty or has_any and not common.has_plant_signal
)

select
    plant_id,
    'plant' as device_id,
    'stuck_tracker' as cause,
    local_date,
    is_faulty,
    {{ stow_days_to_confirm }} as days_to_confirm,
    1 as depth,
    'Most trackers stand still together, which no set-point explains,' as finding
from together

union all

select
    decided.plant_id,
    decided.device_id,
    'stuck_tracker' as cause,
    decided.local_date,
    decided.state = 'failure' as is_faulty,
    {{ days_to_confirm }} as days_to_confirm,
    -- Trackers behind one meter share its loss by their size and their angle.
    coalesce(devices.dc_capacity_kw / plants.dc_capacity_kw, 1) * coalesce(decided.stuck_pct, 100)
    * greatest(angles.loss_pct, {{ min_loss_pct }}) / 1e4 as depth,
    concat(
        if(
            decided.is_logged,
            'Its logged angle stands still',
            coalesce(
                format('Its power is that of {:.0f}% of the trackers stuck', decided.stuck_pct),
                'Its power is that of stuck trackers'
            )
        ),
        format(' at {:.0f} degrees', round(decided.stuck_angle_deg) + 0.0),
        if(
            plants.mount_type = 'single_axis' and decided.stuck_azimuth_deg is not null,
            ' towards the equator, like a fixed rack. Check mount.type in plant.yaml',
            null
        )
    ) as finding
from decided
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
inner join common using (plant_id, local_date)
left join stowed using (plant_id, local_date)
left join {{ source('stuck_angle_losses', 'tracker_loss_table') }} as angles
    on
        {{ day_id('plants.plant_key', "decided.local_date - date '1970-01-01'") }} = angles.day_id
        and least(greatest(round(coalesce(decided.stuck_angle_deg, 0) / 5) * 5, -60), 60)
        = angles.angle_deg
where not common.is_common and (decided.device_id != 'plant' or stowed.plant_id is null)
