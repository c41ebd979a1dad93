select
    * replace (
        {{ tidy_each([
            'eta_pv', 'k_t', 'k', 'eta', 'p_min', 'c0', 'c1', 'c2', 'rmse_kw', 'bias_kw',
            'correlation', 'std_ratio', 'ss4'
        ]) }}
    )
from {{ source('power_model', 'power_models') }}
