select * from {{ with_date(ref('int_dc_days')) }}
