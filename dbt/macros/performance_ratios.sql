{# Both ratios, from columns that hold energy and theoretical energy over the same intervals. #}
{% macro performance_ratios() -%}
    {{ tidy('100 * paired_kwh / nullif(theoretical_kwh, 0)') }} as pr_pct,
    {{ tidy('100 * corrected_paired_kwh / nullif(corrected_theoretical_kwh, 0)') }}
        as pr_corrected_pct
{%- endmacro %}
