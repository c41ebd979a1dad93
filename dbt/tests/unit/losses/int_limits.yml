unit_tests:
  - name: a_set_point_limits_below_the_rating_and_an_export_limit_stands
    model: int_limits
    given:
      - {input: "ref('int_site_intervals')", rows: []}
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,kind,signal,grid_id,interval_s,ac_kw
          1,p,plant,plant,power_setpoint,2160000,600,100
          2,p,plant,plant,ac_power,2160000,600,100
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_night
          1,2160000,0,false
          1,2160000,600,false
          1,2160000,1200,false
      - input: ref('int_readings')
        format: csv
        rows: |
          day_id,series_id,start_s,value
          1,1,0,50
          1,1,600,80
          1,1,1200,100
      - input: ref('int_series_days')
        format: csv
        rows: |
          day_id,series_id
          1,2
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key,export_limit_kw
          p,0,80
    expect:
      format: csv
      rows: |
        start_s,setpoint_kw,is_setpoint,is_standing
        0,50,true,false
        600,80,false,false
        0,80,false,true
        600,80,false,true
        1200,80,false,true
