select
    plant_id,
    code,
    category,
    count(distinct device_id)::integer as device_count,
    {{ local_date('min(day_id)') }} as first_day,
    {{ local_date('max(day_id) filter (hours > 0)') }} as last_day,
    {{ tidy('sum(hours)', 3) }} as logged_hours,
    {{ tidy('coalesce(sum(sunlit_hours), 0)', 3) }} as sunlit_hours,
    {{ tidy('sum(energy_kwh) / sum(sunlit_hours)', 3) }} as mean_power_kw
from {{ ref('int_status_output') }}
group by plant_id, code, category
