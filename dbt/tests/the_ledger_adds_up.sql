with causes as (
    select
        day_id,
        device_id,
        cause,
        sum(lost_kwh) as lost_kwh
    from {{ on_changed_days(ref('int_daily_losses')) }}
    group by all
)

select
    day_id,
    device_id,
    0.001 + 1e-9 * abs(balance.expected_kwh) as slack_kwh,
    case
        when balance.expected_kwh > balance.ceiling_kwh + slack_kwh
            then 'More is expected than the rating gives in that irradiance.'
        when min(causes.lost_kwh) filter (causes.cause != 'unexplained') < 0
            then 'A cause is negative.'
        when
            sum(causes.lost_kwh) filter (causes.cause != 'unexplained')
            > balance.expected_kwh + slack_kwh
            then 'The causes take more than the device could make.'
        -- `unexplained` is the reference less the model's healthy power, so the causes add up to
        -- the shortfall only if the model, with all its states, gives what was measured.
        when coalesce(
            abs(coalesce(sum(causes.lost_kwh), 0) - balance.expected_kwh + balance.actual_kwh)
            > slack_kwh,
            true
        ) then 'The model does not give the measured energy.'
    end as error
from {{ on_changed_days(ref('int_device_balance')) }} as balance
full join causes using (day_id, device_id)
group by day_id, device_id, balance.expected_kwh, balance.actual_kwh, balance.ceiling_kwh
having error is not null
