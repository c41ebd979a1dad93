select * from {{ source('supply_adequacy', 'hardware_states') }}
