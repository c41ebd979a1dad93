select * from {{ source('reliability_fit', 'tracker_label_comparison') }}
