select * from {{ source('irradiance_fit', 'irradiance_models') }}
