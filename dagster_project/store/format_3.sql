-- Store format 3: nothing that a later file contradicts is lost.

-- A version whose values were replaced by others is kept, even when none of its rows counts.
alter table raw.versions add column was_contradicted boolean default false;

-- The days on which later versions of a file replaced a load's values by others.
create table raw.overwrites (
    load_id integer not null,
    series_id integer not null,
    day_id integer not null,
    replaced_count integer not null,
    -- The day's values above zero, and those of them that changed other than by being completed.
    positive_count integer not null,
    moved_count integer not null,
    -- The sum of the day's values (for a counter, of its range), and that of those changes.
    size double not null,
    moved double not null
);

-- The readings of a last line without a line ending. They are also in raw.readings, or set aside.
create table raw.unfinished as from raw.readings limit 0;

-- Readings that do not count for now, and why. They go back when the reason has passed.
create table raw.set_aside as select *, ''::varchar as reason from raw.readings limit 0;

-- The source that a file had, if that was taken out of the settings and none took the file over.
alter table raw.files add column former_source varchar;

-- The text behind each number that raw.readings holds for the signal `status`.
create table raw.codes (code_id bigint not null, code varchar not null);

-- The bytes of a content are kept once, however many plants read it.
delete from raw.originals
using (select sha256, min(plant_id) as keeper from raw.originals group by sha256) as kept
where originals.sha256 = kept.sha256 and plant_id <> keeper;
alter table raw.originals drop column plant_id;
