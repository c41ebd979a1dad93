select
    * replace (
        {{ tidy_each([
            'cv_rmse_pct', 'cv_standard_error_pct', 'r2', 'rmse_pct', 'mae_pct',
            'min_clear_sky_index', 'max_clear_sky_index', 'min_angle_deg', 'max_angle_deg'
        ]) }}
    )
from {{ source('loss_equation', 'tracker_loss_models') }}
