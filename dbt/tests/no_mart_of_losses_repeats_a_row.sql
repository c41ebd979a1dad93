{# One test for them all, since dbt takes longer to start a test than to run it. #}
{% set keys = {
    'availability_daily': 'plant_id, device_id, local_date',
    'repair_months': 'order_id, repaired_on, local_month',
    'repairs': 'order_id, repaired_on',
    'work_orders': 'order_id',
    'soiling_summary': 'plant_id',
    'string_box_days': 'plant_id, device_id, local_date',
    'string_losses': 'plant_id, period, first_day',
    'string_spells': 'plant_id, device_id, first_day',
    'string_sweep': 'plant_id, method, region_count, group_count',
    'threshold_confusion': 'plant_id, method, period, label, state',
    'threshold_days': 'plant_id, device_id, local_date',
    'threshold_features': 'plant_id, task, feature',
    'threshold_pairs': 'plant_id, mrpa_rank',
    'threshold_roc': 'plant_id, task, feature, point',
    'threshold_scores': 'plant_id, method, period',
    'tracker_days': 'plant_id, device_id, local_date',
    'tracker_loss_daily': 'plant_id, local_date',
    'tracker_loss_models': 'plant_id, model',
    'tracker_loss_table': 'plant_id, local_date, angle_deg',
    'tracker_loss_monthly': 'plant_id, local_month',
} %}

{% for mart, key in keys.items() %}
    select '{{ mart }}' as mart from {{ ref(mart) }}
    {% if 'local_date' in key %}
        -- Earlier days were tested when they were built.
        where local_date >= (select min(days.local_date) from {{ ref('int_changed_days') }} as days)
    {% endif %}
    group by {{ key }}
    having count(*) > 1
    {{ 'union all' if not loop.last }}
{% endfor %}
