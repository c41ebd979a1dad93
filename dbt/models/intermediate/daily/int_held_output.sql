select
    output.series_id,
    output.day_id,
    output.light,
    output.hours,
    output.down_share,
    output.is_curtailed,
    output.power_kw
from {{ ref('int_output') }} as output
inner join {{ ref('int_units') }} as units using (series_id, day_id)
where units.is_priced and (output.is_curtailed or output.down_share > 0)
