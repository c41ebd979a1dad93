unit_tests:
  - name: zeros_are_false_once_the_counter_goes_on_for_two_spans
    model: int_contradicted_power
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,interval_s,zero_band
          1,p,A,energy_counter,3600,
          2,p,A,ac_power,3600,1
      - input: ref('int_counter_spans')
        format: csv
        rows: |
          series_id,day_id,from_s,to_s,energy_kwh
          1,1,0,3600,10
          1,1,3600,7200,20
          1,2,86400,90000,10
          1,2,90000,93600,0
      - input: ref('int_checked')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw
          2,1,0,0
          2,1,3600,0
          2,2,86400,0
          2,2,90000,0
    expect:
      format: csv
      rows: |
        day_id,start_s
        1,0
        1,3600
