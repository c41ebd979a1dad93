-- Store format 1. Schemas `raw` and `state` are the format; all others are rebuilt from them.
create schema raw;
create schema state;

create table state.store (
    format_version integer not null,
    -- The file's name when it was made, which tells a store from a copy of it.
    name varchar,
    -- Identifies the code that built the derived schemas.
    build_id varchar
);

create table state.plants (
    plant_key integer not null,
    plant_id varchar not null,
    -- plant.yaml and the tables beside it as JSON, and a digest of the part that shapes days.
    settings varchar,
    fingerprint varchar,
    -- A digest of the settings and the inbox, once a run has loaded both.
    inputs_digest varchar,
    is_stale boolean not null
);

create table state.stale_days (day_id integer not null);

-- The steps that have run since the last load.
create table state.steps (step varchar not null);

-- The Parquet file that holds each month of a plant's published readings.
create table state.reading_files (
    plant_id varchar not null,
    month date not null,
    file_name varchar not null
);

-- Every path that a source has matched. Its rows come from the last readable content.
create table raw.files (
    plant_id varchar not null,
    source_name varchar not null,
    path varchar not null,
    signature varchar not null,
    sha256 varchar not null,
    readable_sha256 varchar
);

-- The bytes of each readable content, in zstd-compressed parts that are cut into small pieces.
create table raw.originals (
    plant_id varchar not null,
    sha256 varchar not null,
    part integer not null,
    byte_count integer not null,
    piece integer not null,
    packed blob not null using compression uncompressed
);

-- One content as one source reads it. After a failure, the counts are of the rows still held.
create sequence raw.load_ids;
create table raw.loads (
    load_id integer not null,
    plant_id varchar not null,
    source_name varchar not null,
    sha256 varchar not null,
    fingerprint varchar not null,
    proved_order varchar,
    -- The source's date order, or 'unknown', when the content's own dates left it open.
    borrowed_order varchar,
    failure varchar,
    rows_loaded bigint,
    rows_rejected bigint,
    message varchar
);

create table raw.series (
    series_id integer not null,
    plant_id varchar not null,
    device_id varchar not null,
    signal varchar not null,
    interval_s integer not null,
    phase_s integer not null
);

-- Every cell that a channel asks for, in its stored unit; null where the file has no value.
create table raw.readings (
    load_id integer not null,
    series_id integer not null,
    day_id integer not null,
    start_s bigint not null,
    jitter_s smallint not null,
    value double
);

create table raw.series_days (
    load_id integer not null,
    series_id integer not null,
    day_id integer not null,
    row_count integer not null,
    slot_count integer not null,
    value_count integer not null
);

insert into state.store values (1, null, null);
