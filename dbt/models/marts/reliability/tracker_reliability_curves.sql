select * from {{ source('reliability_fit', 'tracker_reliability_curves') }}
