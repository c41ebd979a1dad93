unit_tests:
  # A grid_id is 3600 times its interval in seconds.
  - name: an_hourly_meter_is_set_beside_each_interval_of_the_inverters
    model: int_plant_output
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,grid_id,is_suspect
          1,6480000,true
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,start_s,interval_s
          1,6480000,0,1800
          1,6480000,1800,1800
      - input: ref('int_unit_power')
        format: csv
        rows: |
          day_id,kind,grid_id,start_s,share,value,is_running
          1,inverter,6480000,0,0.5,10,true
          1,inverter,6480000,0,0.5,0,false
          1,inverter,6480000,1800,0.5,20,true
          1,plant,12960000,0,1,30,true
    expect:
      format: csv
      rows: |
        start_s,running_kw,running_share,meter_kw,meter_interval_s
        0,10,0.5,30,3600
        1800,20,0.5,30,3600
