unit_tests:
  - name: output_is_curtailed_only_where_it_sits_at_a_limit
    model: int_curtailed_intervals
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,kind,signal,grid_id,interval_s,ac_kw
          1,p,plant,plant,power_setpoint,2160000,600,100
          2,p,plant,plant,ac_power,2160000,600,100
      - input: ref('int_limits')
        format: csv
        rows: |
          day_id,device_id,start_s,interval_s,setpoint_kw,ac_kw,is_daylight,is_standing
          1,plant,0,600,50,100,true,false
          1,plant,600,600,50,100,true,false
          1,plant,1200,600,50,100,true,false
      - input: ref('int_readings')
        format: csv
        rows: |
          day_id,series_id,start_s,value
          1,2,0,49
          1,2,600,40
          1,2,1200,60
    expect:
      format: csv
      rows: |
        from_s,to_s,is_standing
        0,600,false
