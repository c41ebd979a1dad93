{{ config(materialized='view') }}

{# A shorter spell is dew, frost or snow on the sensor. #}
{% set min_days = 3 %}

with spells as (
    select
        plants.plant_id,
        spells.*,
        {{ local_date('spells.day_id') }} as first_date,
        {{ local_date('greatest(spells.end_day - 1, spells.day_id)') }} as last_date
    from {{ source('sensor_check', 'sensor_spells') }} as spells
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('spells.day_id') }} = plants.plant_key
    where spells.end_day - spells.day_id not between 1 and {{ min_days }} - 1
)

select
    plant_id,
    'sensor' as kind,
    signal,
    min(first_date) as first_day,
    max(last_date) as last_day,
    concat(
        format('Against the output, {} of {} reads ', signal, device_id),
        format(
            '{:.0f}% {} from {}',
            100 * abs(arg_max(gain, day_id) - 1),
            if(arg_max(gain, day_id) < 1, 'lower', 'higher'),
            max(first_date)
        ),
        if(verdict = 'bad', format(' to {}', last_day), ' on'),
        if(
            count(*) > 1,
            format(', and changed {} more times since {}', count(*) - 1, first_day), ''
        ),
        case verdict
            when 'bad'
                then
                    '. The clear sky or another sensor shows that the sensor is at fault, so it is '
                    || 'not used on those days. Clean it and check its cable.'
            when 'recalibrated'
                then
                    ', as after a new sensor or calibration. The ledger allows for that, and the '
                    || 'performance ratio does not. Check which calibration is right.'
            else
                '. Either the sensor reads too high or the plant makes too little, and the clear '
                || 'sky cannot tell which. No loss is booked for it. Check the sensor first.'
        end
    ) as message
from spells
where verdict != 'tilted'
group by plant_id, device_id, signal, verdict

union all

select
    plant_id,
    'sensor' as kind,
    signal,
    first_date as first_day,
    last_date as last_day,
    format(
        'From {} to {}, ghi of {} follows the clear sky on the modules, and reads up to {:.0f}% '
        || 'more than it gives on the ground. The sensor is tilted, so it is not used. Declare it '
        || 'as poa in plant.yaml.',
        first_date,
        last_date,
        device_id,
        100 * (gain - 1)
    ) as message
from spells
where verdict = 'tilted'
