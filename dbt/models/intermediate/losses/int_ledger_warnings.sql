{{ config(materialized='view') }}

{# A year with fewer days is not judged. #}
{% set min_days = 30 %}

with years as (
    select
        ledger.plant_id,
        year(ledger.local_date) as year,
        {{ tidy('sum(ledger.energy_lost_kwh) / nullif(sum(balance.expected_kwh), 0)', 4) }} as share
    from {{ ref('loss_ledger') }} as ledger
    inner join {{ ref('energy_balance') }} as balance using (plant_id, local_date)
    where ledger.cause = 'unexplained'
    group by all
    -- The weather of a few weeks can be unlike the rest.
    having count(*) >= {{ min_days }}
)

select
    plant_id,
    'unexplained' as kind,
    null as signal,
    format(
        'Much of the expected energy is unexplained: {}. A loss has no cause here, or the '
        || 'reference is wrong (a minus sign is a gain). Check the irradiance sensor, the mount '
        || 'and the clock before trusting the ledger of that time.',
        string_agg(format('{:+.1f}% in {}', 100 * share, year), ', ' order by year)
    ) as message
from years
where share not between -{{ max_unexplained_gain() }} and {{ max_unexplained_loss() }}
group by plant_id

union all

select
    plant_id,
    'sensor' as kind,
    'poa' as signal,
    format(
        'The tilted irradiance sensor is fading by {:.1f}% a year against {}. The ledger and the '
        || 'degradation allow for that, and the performance ratio does not. Calibrate it.',
        -rate_pct_per_year,
        compared_with
    ) as message
from {{ result('sensor_drift') }}

union all

select
    plant_id,
    'sensor' as kind,
    null as signal,
    'Output gains on the measured irradiance from year to year, so the sensor is probably fading '
    || 'and no rate of degradation is given. Calibrate it, or add a second one.' as message
from {{ result('degradation_rates') }}
where device_id = 'plant' and status = 'sensor_drift'

union all

select
    plant_id,
    kind,
    null as signal,
    message
from {{ result('reference_doubts') }}
