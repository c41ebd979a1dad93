unit_tests:
  # Between two steps the same way it has moved by part of the deadband.
  - name: a_value_written_on_change_holds_and_follows_a_steady_trend
    model: int_held_values
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,grid_id,deadband,is_sunlit
          1,1,2,false
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s
          1,1,0
          1,1,600
          1,1,1200
          1,1,1800
          1,1,2400
          1,1,3000
      - input: ref('int_checked')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw,flag
          1,1,0,9,
          1,1,600,11,
          1,1,1200,,missing
          1,1,1800,13,
          1,1,2400,,missing
          1,1,3000,11,
    expect:
      format: csv
      rows: |
        start_s,value
        1200,12
        2400,13
