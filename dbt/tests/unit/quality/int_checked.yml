unit_tests:
  - name: a_run_freezes_at_its_full_length_even_across_midnight
    model: int_checked
    given:
      - input: ref('stg_series')
        rows: [{series_id: 1, signal: temp_air}]
      - input: ref('int_range_checked')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw,interval_s,frozen_samples
          1,1,0,7,60,4
          1,1,60,7,60,4
          1,1,120,7,60,4
          1,1,180,8,60,4
          1,1,240,7,60,4
          1,2,300,7,60,4
          1,2,360,7,60,4
          1,2,420,7,60,4
    expect:
      format: csv
      rows: |
        start_s,flag
        0,
        60,
        120,
        180,
        240,frozen
        300,frozen
        360,frozen
        420,frozen
