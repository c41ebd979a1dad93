unit_tests:
  - name: a_day_is_compared_only_if_the_counter_has_no_hole
    model: int_counter_days
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,interval_s
          1,p,A,energy_counter,3600
          2,p,A,ac_power,3600
      - input: ref('int_counter_spans')
        format: csv
        rows: |
          series_id,day_id,from_s,to_s,energy_kwh
          1,1,0,3600,10
          1,1,3600,7200,20
          1,2,86400,90000,10
          1,2,93600,97200,10
      - input: ref('int_readings')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          2,1,0,9
          2,1,3600,19
          2,1,7200,50
          2,2,86400,9
    expect:
      format: csv
      rows: |
        day_id,counter_kwh,power_kwh
        1,30,28
