{# A correction changes a day by less than the first share, or fewer readings than the second. #}
{% set max_moved_share = 0.1 %}
{% set max_moved_readings = 0.2 %}

with changed_days as (
    select
        overwrites.load_id,
        overwrites.day_id,
        series.signal
    from {{ source('raw', 'overwrites') }} as overwrites
    inner join {{ source('raw', 'series') }} as series using (series_id)
    where series.signal in {{ sunlit_signals() }} or series.signal = 'energy_counter'
    group by overwrites.load_id, overwrites.day_id, overwrites.series_id, series.signal
    having
        sum(overwrites.moved) > {{ max_moved_share }} * max(overwrites.size)
        and sum(overwrites.moved_count) >= {{ max_moved_readings }} * max(overwrites.positive_count)
),

-- Whoever puts an earlier content back has already decided against those that came between.
doubtful as (
    select
        versions.*,
        files.source_name
    from {{ source('raw', 'versions') }} as versions
    inner join {{ source('raw', 'files') }} as files using (plant_id, path)
    qualify not bool_or(versions.sha256 = files.readable_sha256) over (
        partition by plant_id, path order by versions.version
    )
)

select
    plant_id,
    'overwritten' as kind,
    min(changed_days.signal) as signal,
    {{ first_and_last_day('changed_days.day_id') }},
    format(
        '{} was overwritten with other values of {} on {} days from {} to {}. The later values '
        || 'count, and the earlier are kept as version {}. If it now holds another plant or a '
        || 'wrong clock, withdraw the later version with `sunledger remove --version`; '
        || 'marts.file_versions lists them. Withdrawing the earlier one ends this warning.',
        doubtful.path,
        string_agg(distinct changed_days.signal, ', ' order by changed_days.signal),
        count(distinct changed_days.day_id),
        first_day,
        last_day,
        array_to_string(list_sort(list(distinct doubtful.version)), ', ')
    ) as message
from changed_days
inner join {{ source('raw', 'loads') }} using (load_id)
inner join doubtful using (plant_id, source_name, sha256)
group by plant_id, doubtful.path
