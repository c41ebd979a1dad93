-- Store format 4: an alarm is a span, and a load says which of its data were lost.

-- The rows of alarm logs. `day_id` is the day of the start.
create table raw.alarms (
    load_id integer not null,
    series_id integer not null,
    day_id integer not null,
    last_day_id integer not null,
    start_s bigint not null,
    jitter_s smallint not null,
    end_s bigint not null,
    -- It had not ended when the file was written, and `end_s` ends the file's last day.
    is_active boolean not null,
    code_id bigint not null
);

alter table raw.loads add column warning varchar;
