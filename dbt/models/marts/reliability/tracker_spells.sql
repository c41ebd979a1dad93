select * from {{ source('reliability_fit', 'tracker_spells') }}
