select
    earnings.*,
    plants.currency
from {{ ref('int_repair_earnings') }} as earnings
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
