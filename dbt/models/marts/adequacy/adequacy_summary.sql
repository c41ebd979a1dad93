select * from {{ source('supply_adequacy', 'adequacy_summary') }}
