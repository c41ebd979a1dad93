select * exclude (sample_digest) from {{ source('irradiance_fit', 'irradiance_models') }}
