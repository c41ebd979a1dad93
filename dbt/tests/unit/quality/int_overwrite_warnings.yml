unit_tests:
  - name: a_small_correction_passes_and_other_values_are_warned_of
    model: int_overwrite_warnings
    given:
      - input: source('raw', 'series')
        format: csv
        rows: |
          series_id,signal
          1,ac_power
      - input: source('raw', 'loads')
        format: csv
        rows: |
          load_id,plant_id,source_name,sha256
          1,p,scada,old
      - input: source('raw', 'files')
        format: csv
        rows: |
          plant_id,path,source_name,readable_sha256
          p,a.csv,scada,new
      - input: source('raw', 'versions')
        format: csv
        rows: |
          plant_id,path,version,sha256
          p,a.csv,1,old
      - input: source('raw', 'overwrites')
        format: csv
        rows: |
          load_id,series_id,day_id,moved,size,moved_count,positive_count
          1,1,1,5,100,50,50
          1,1,2,50,100,50,50
    expect:
      format: csv
      rows: |
        kind,first_day,last_day
        overwritten,1970-01-03,1970-01-03
