select
    plant_id,
    method,
    region_count,
    group_count,
    is_configured,
    inspected_box_days,
    unevaluated_box_days,
    true_positives,
    false_positives,
    false_negatives,
    {{ tidy('mae_strings') }} as mae_strings,
    {{ tidy('precision_pct') }} as precision_pct,
    {{ tidy('recall_pct') }} as recall_pct,
    {{ tidy('f1_pct') }} as f1_pct
from {{ source('missing_strings', 'string_sweep') }}
