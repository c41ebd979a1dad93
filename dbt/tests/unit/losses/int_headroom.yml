unit_tests:
  - name: the_lower_limit_less_the_meter_is_the_room
    model: int_headroom
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,export_limit_kw
          p,80
      - input: ref('int_stops')
        format: csv
        rows: |
          day_id,state
          1,down
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,kind,grid_id,interval_s
          1,p,plant,ac_power,plant,1,600
          2,p,A,ac_power,inverter,1,600
          3,p,plant,power_setpoint,plant,1,600
      - input: ref('int_readings')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          1,1,0,50
          2,1,0,52
          1,1,600,50
          3,1,600,55
          1,1,1200,81
    expect:
      format: csv
      rows: |
        start_s,headroom_kw
        0,30
        600,5
        1200,0
