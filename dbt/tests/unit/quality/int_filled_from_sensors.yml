unit_tests:
  - name: a_second_sensor_fills_at_the_ratio_of_the_day_unless_it_is_far_off
    model: int_filled_from_sensors
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,signal,grid_id,interval_s,is_irradiance
          1,ghi,1,3600,true
          2,ghi,1,3600,true
          3,ghi,1,3600,true
      - input: ref('int_measured')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          1,1,0,300
          1,1,3600,
          2,1,0,400
          2,1,3600,800
          3,1,0,30
          3,1,3600,90
      - input: ref('int_gaps')
        format: csv
        rows: |
          series_id,day_id,start_s,is_trial
          1,1,3600,false
      - {input: "ref('stg_sun')", rows: []}
    expect:
      format: csv
      rows: |
        series_id,start_s,value
        1,3600,600
