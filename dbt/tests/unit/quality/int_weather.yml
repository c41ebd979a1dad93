unit_tests:
  - name: sensors_of_a_kind_give_their_median_without_a_dead_one
    model: int_weather
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,signal,grid_id,interval_s,is_irradiance
          1,ghi,1,600,true
          2,ghi,1,600,true
          3,ghi,1,600,true
      - input: ref('int_series_daily')
        format: csv
        rows: |
          series_id,day_id,peak
          1,1,500
          2,1,520
          3,1,2
      - input: ref('int_readings')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          1,1,0,500
          2,1,0,520
          3,1,0,2
      - {input: "ref('stg_sun')", rows: []}
      - {input: "ref('int_series_days')", rows: []}
    expect:
      format: csv
      rows: |
        start_s,ghi
        0,510
