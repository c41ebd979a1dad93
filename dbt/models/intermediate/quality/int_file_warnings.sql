with contents as (
    select * replace (readable_sha256 as sha256) from {{ source('raw', 'files') }}
    union all by name
    select * from {{ source('raw', 'versions') }}
),

loads as (
    select
        plant_id,
        loads.source_name,
        loads.load_id,
        loads.warning,
        loads.message like '%Not in this file%' as lacks_columns,
        min(contents.path) as path
    from {{ source('raw', 'loads') }} as loads
    inner join contents using (plant_id, sha256)
    group by all
),

conflicts as (
    select * from {{ ref('int_series_daily') }}
    where conflict_count > 0
    union all by name
    select * from {{ ref('int_logged_totals') }}
    where is_conflict
),

parties as (
    select
        loads.plant_id,
        loads.path,
        series.signal,
        series.device_id,
        day_id,
        series.interval_s = 86400 as is_total,
        count(distinct loads.path) over (partition by series_id, day_id) > 1 as is_between_files
    from conflicts
    inner join {{ source('raw', 'series') }} as series using (series_id)
    inner join {{ source('raw', 'series_days') }} as days using (series_id, day_id)
    inner join loads using (load_id)
    where days.value_count > 0
),

-- The file that clashes on most days is the likeliest to be wrong, and of two the smaller.
sizes as (
    select
        loads.plant_id,
        loads.path,
        sum(days.value_count) as value_count
    from {{ source('raw', 'series_days') }} as days
    inner join loads using (load_id)
    semi join parties on loads.plant_id = parties.plant_id and loads.path = parties.path
    group by all
),

ranked as (
    select
        parties.*,
        count(distinct parties.day_id) over (partition by plant_id, path) as day_count,
        -sizes.value_count as smallness
    from parties
    inner join sizes using (plant_id, path)
),

clashes as (
    select
        plant_id,
        is_total,
        is_between_files,
        min(signal) as signal,
        string_agg(distinct signal, ', ' order by signal) as signals,
        {{ some_devices('device_id') }} as devices,
        count(distinct day_id) as days,
        {{ first_and_last_day('day_id') }},
        arg_max(path, (day_count, smallness, path)) as suspect,
        list(distinct path order by path) as paths
    from ranked
    group by plant_id, is_total, is_between_files
),

-- Older files lack the columns and the sites that came later, which costs nothing.
losses as (
    select
        *,
        coalesce(warning, if(
            lacks_columns and path > min(path) filter (lacks_columns is not true) over its_source,
            'A column or a site of earlier files is missing. If it has a new name, give that in '
            || 'plant.yaml or sites.csv; marts.source_files says which it is.',
            null
        )) as loss
    from loads
    window its_source as (partition by plant_id, source_name)
),

-- A pattern does not say which columns to expect, so only the earlier files show a missing one.
matched as (
    select
        series.plant_id,
        loads.source_name,
        series.device_id,
        max(days.day_id) as last_id
    from {{ source('raw', 'series_days') }} as days
    inner join {{ source('raw', 'series') }} as series using (series_id)
    inner join {{ source('raw', 'loads') }} as loads using (plant_id, load_id)
    inner join {{ source('settings', 'sources') }} as sources using (plant_id, source_name)
    where sources.has_pattern and series.signal in ('ac_power', 'energy_counter')
    group by all
),

vanished as (
    select matched.* from matched
    anti join {{ source('logger_corrections', 'off_duty_days') }} using (plant_id, device_id)
    anti join {{ source('settings', 'ratings') }} as ended
        on
            matched.plant_id = ended.plant_id
            and matched.device_id = ended.device_id
            and ended.last_day between matched.last_id - 366 and matched.last_id + 366
    qualify matched.last_id + 1 < max(matched.last_id) over (
        partition by matched.plant_id, matched.source_name
    )
)

select
    plant_id,
    'conflict' as kind,
    signal,
    first_day,
    last_day,
    concat(
        format('On {} days from {} to {}, {} of {} ', days, first_day, last_day, signals, devices),
        if(
            is_between_files,
            format(
                'differs between {} and {}. ',
                suspect,
                {{ some_of('list_filter(paths, lambda one: one != suspect)') }}
            ),
            format('has different values for one stamp in {}. ', {{ some_of('paths') }})
        ),
        if(
            is_total,
            'The file that reaches further counts; if none does, the day is left empty. ',
            'Those readings are left empty. '
        ),
        'Overwrite the wrong file under its own name, or take it out, as with: ',
        format('sunledger remove {} {}', {{ shell_word('plant_id') }}, {{ shell_word('suspect') }})
    ) as message
from clashes

union all by name

select
    plant_id,
    'lost_data' as kind,
    format(
        '{}: {}{}',
        max(path),
        arg_max(loss, (path, loss)),
        if(
            count(distinct path) > 1,
            format(' {} more files lose data; see marts.source_files.', count(distinct path) - 1),
            ''
        )
    ) as message
from losses
where loss is not null
group by plant_id, source_name

union all by name

select
    plant_id,
    'lost_data' as kind,
    {{ local_date('min(last_id) + 1') }} as first_day,
    format(
        'From {} on, the files of source "{}" have no column for {}. If it has a new name, add a '
        || 'channel for that in plant.yaml. If it was removed, give it a valid_to in devices.csv.',
        first_day,
        source_name,
        {{ some_devices('device_id') }}
    ) as message
from vanished
group by plant_id, source_name

union all by name

select
    plant_id,
    'stray_days' as kind,
    {{ first_and_last_day('strays.day_id') }},
    format(
        'The readings stamped {} in {} lie far from all others, and are set aside. Check the '
        || 'logger''s clock. If the dates are right, set quality.keep_stray_days to true.',
        if(first_day = last_day, first_day::varchar, format('{} to {}', first_day, last_day)),
        min(contents.path) || if(count(distinct contents.path) > 1, ' and other files', '')
    ) as message
from {{ source('raw', 'set_aside') }} as strays
inner join {{ source('raw', 'loads') }} using (load_id)
inner join contents using (plant_id, sha256)
where strays.reason = 'stray'
-- Days before and after the record are told apart by their years.
group by plant_id, year({{ local_date('strays.day_id') }})
