{# A site's flows may miss their balance by this share of what passes through it. #}
{% set max_misfit = 0.08 %}
{# Over this many of its best days' discharges, a battery gives less than it takes. #}
{% set min_cycles = 10 %}
{# A net export at night of this share of the array's energy is no error of the meter. #}
{% set min_night_share = 0.005 %}

with balances as (
    select
        plant_id,
        {{ first_and_last_day('day_id') }},
        sum(misfit_kwh) as missed_kwh,
        sum(pv_kwh + import_kwh) as passed_kwh,
        missed_kwh > {{ max_misfit }} * passed_kwh as is_open,
        sum(discharge_kwh) > greatest(sum(charge_kwh), {{ min_cycles }} * max(discharge_kwh))
            as gives_more,
        sum(night_export_kwh) > {{ min_night_share }} * sum(pv_kwh)
        and sum(import_kwh) > sum(export_kwh) as sells_at_night,
        list_min([
            (least(missed_kwh / 3, {{ max_misfit }} * passed_kwh), ''),
            -- A site that imports at night has the grid's sign right.
            (if(sum(night_export_kwh) < 0, 'inf', sum(grid_misfit_kwh)), 'grid_power'),
            (sum(battery_misfit_kwh), 'battery_power'),
            (sum(load_misfit_kwh), 'load_power')
        ])[2] as closing
    from {{ ref('int_site_days') }}
    group by plant_id
)

select
    plant_id,
    'balance' as kind,
    case
        when is_open and closing != '' then closing
        when gives_more then 'battery_power'
        when sells_at_night then 'grid_power'
    end as signal,
    first_day,
    last_day,
    case
        when is_open
            then format(
                'Array and battery miss load and grid by {:.0f}% of the energy. ',
                100 * missed_kwh / passed_kwh
            )
        when gives_more then 'The battery gives more energy than it takes. '
        else 'The site exports at night and imports by day. '
    end || coalesce(
        'The sign of ' || signal || ' seems to be turned. Give its channel scale: -1, or swap its '
        || 'two halves.',
        'No sign explains it. Check the units of the flows, and battery.coupling.'
    ) as message
from balances
where is_open or gives_more or sells_at_night
