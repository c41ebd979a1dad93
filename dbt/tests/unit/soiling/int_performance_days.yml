unit_tests:
  - name: only_measured_intervals_from_seven_to_five_are_productive
    model: int_performance_days
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,signal,grid_id,interval_s
          1,ac_power,1,3600
      - input: source('settings', 'plants')
        rows: [{plant_key: 0, timezone: UTC}]
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s
          1,1,0
          1,1,25200
          1,1,28800
          1,1,61200
      - input: ref('int_measured')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          1,1,25200,20
          1,1,28800,30
          1,1,61200,40
      - input: source('plane_conditions', 'plane')
        format: csv
        rows: |
          day_id,grid_id,start_s,poa,is_filled
          1,1,25200,500,false
          1,1,28800,500,true
          1,1,61200,500,false
    expect:
      format: csv
      rows: |
        productive_kwh,productive_kwh_m2
        20,0.5
