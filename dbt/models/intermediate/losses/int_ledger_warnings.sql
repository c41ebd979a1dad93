{# A year with fewer days is not judged. #}
{% set min_days = 30 %}
{# A year's unexplained rest beyond these shares of its expected energy shows a wrong reference. #}
{% set max_loss = 0.05 %}
{% set max_gain = 0.03 %}

with unexplained as (
    select
        day_id,
        sum(lost_kwh) as lost_kwh
    from {{ ref('int_daily_losses') }}
    where cause = 'unexplained'
    group by day_id
),

years as (
    select
        balance.plant_id,
        year(balance.local_date) as year,
        min(balance.local_date) as first_day,
        max(balance.local_date) as last_day,
        {{ tidy('sum(unexplained.lost_kwh) / nullif(sum(balance.expected_kwh), 0)', 4) }} as share
    from {{ ref('int_plant_balance') }} as balance
    left join unexplained using (day_id)
    group by all
    -- The weather of a few weeks can be unlike the rest.
    having count(*) >= {{ min_days }}
)

select
    plant_id,
    'unexplained' as kind,
    min(first_day) as first_day,
    max(last_day) as last_day,
    format(
        'Much of the expected energy is unexplained: {}. A loss has no cause here, or the '
        || 'reference is wrong (a minus sign is a gain). Check the irradiance sensor, the mount '
        || 'and the clock before trusting the ledger of that time.',
        string_agg(format('{:+.1f}% in {}', 100 * share, year), ', ' order by year)
    ) as message
from years
where share not between -{{ max_gain }} and {{ max_loss }}
group by plant_id

union all by name

select
    plant_id,
    'sensor' as kind,
    'poa' as signal,
    records.first_day,
    records.last_day,
    format(
        'The tilted irradiance sensor is {} by {:.1f}% a year against {} from {} to {}. The ledger '
        || 'and the degradation allow for that, and the performance ratio does not. Calibrate it.',
        if(drift.rate_pct_per_year < 0, 'fading', 'drifting up'),
        abs(drift.rate_pct_per_year),
        drift.compared_with,
        records.first_day,
        records.last_day
    ) as message
from {{ source('device_shortfalls', 'sensor_drift') }} as drift
inner join {{ ref('int_records') }} as records using (plant_id)

union all by name

select
    plant_id,
    'sensor' as kind,
    records.first_day,
    records.last_day,
    'Output gains on the measured irradiance from year to year, so the sensor is probably fading '
    || 'and no rate of degradation is given. Calibrate it, or add a second one.' as message
from {{ source('expected_energy', 'degradation_rates') }} as rates
inner join {{ ref('int_records') }} as records using (plant_id)
where rates.device_id = 'plant' and rates.status = 'sensor_drift'

union all by name

select
    plant_id,
    'ceiling' as kind,
    first_day,
    last_day,
    format(
        'The ledger is withheld, since it would expect {:,.0f} kWh from {} to {}, which the rating '
        || 'and the sky cannot give. Check the mount, the ratings and the irradiance sensor in '
        || 'plant.yaml.',
        wanted_kwh,
        first_day,
        last_day
    ) as message
from {{ ref('int_withheld_ledgers') }}

union all by name

select * from {{ source('device_shortfalls', 'reference_warnings') }}
