select
    *,
    {{ local_date('day_id') }} as local_date
from {{ ref('int_site_hours') }}
