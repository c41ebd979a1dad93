unit_tests:
  # The span has 90 kWh and the readings 10. The weights are 100 and 300.
  - name: what_the_counter_has_beyond_the_readings_is_spread_by_the_clear_sky
    model: int_filled_from_counters
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,grid_id,interval_s,highest
          1,p,A,energy_counter,1,3600,
          2,p,A,ac_power,1,3600,100
      - input: ref('int_counter_spans')
        format: csv
        rows: |
          series_id,day_id,from_s,to_s,energy_kwh
          1,1,0,10800,90
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,clear_poa
          1,1,0,50
          1,1,3600,99
          1,1,7200,299
      - input: ref('int_measured')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          2,1,0,10
          2,1,3600,
          2,1,7200,
      - input: ref('int_gaps')
        format: csv
        rows: |
          series_id,day_id,start_s,is_trial
          2,1,3600,false
          2,1,7200,false
    expect:
      format: csv
      rows: |
        start_s,value
        3600,20
        7200,60
