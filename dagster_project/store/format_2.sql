-- Store format 2: a file that is overwritten keeps the rows that its new content does not cover.

-- The contents that a path had before its present one, numbered from the oldest.
create table raw.versions (
    plant_id varchar not null,
    path varchar not null,
    version integer not null,
    sha256 varchar not null
);

-- The newest load at the time when this one's covered rows were deleted; null while it is whole.
alter table raw.loads add column trimmed_at integer;
