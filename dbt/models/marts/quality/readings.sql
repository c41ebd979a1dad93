select
    * replace (
        quality::varchar as quality, quality_before_filling::varchar as quality_before_filling
    )
from {{ with_series(ref('int_labelled_readings')) }}
