unit_tests:
  # The first reading of the run was true.
  - name: power_that_is_held_from_dusk_into_the_night_is_not_output
    model: int_night_holds
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,signal,grid_id,interval_s,zero_band
          1,ac_power,1,3600,1
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_daylight,is_night
          1,1,0,true,false
          1,1,3600,true,false
          1,1,7200,false,true
          1,1,10800,false,true
      - input: ref('int_checked')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw
          1,1,0,4
          1,1,3600,4
          1,1,7200,4
          1,1,10800,4
    expect:
      format: csv
      rows: |
        start_s,flag,value
        3600,frozen,
        7200,night,0
        10800,night,0
