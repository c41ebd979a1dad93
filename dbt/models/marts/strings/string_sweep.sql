select
    * replace (
        {{ tidy_each(['mae_strings', 'precision_pct', 'recall_pct', 'f1_pct']) }}
    )
from {{ source('missing_strings', 'string_sweep') }}
