unit_tests:
  - name: output_is_curtailed_only_where_it_sits_at_a_set_point_below_the_rating
    model: int_curtailed_intervals
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,kind,signal,grid_id,interval_s,ac_kw
          1,p,plant,plant,power_setpoint,2160000,600,100
          2,p,plant,plant,ac_power,2160000,600,100
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_daylight
          1,2160000,0,true
          1,2160000,600,true
          1,2160000,1200,true
          1,2160000,1800,true
      - input: ref('int_readings')
        format: csv
        rows: |
          day_id,series_id,start_s,value
          1,1,0,50
          1,2,0,49
          1,1,600,50
          1,2,600,40
          1,1,1200,50
          1,2,1200,60
          1,1,1800,100
          1,2,1800,100
      - {input: "ref('int_series_days')", rows: []}
      - {input: "source('settings', 'plants')", rows: []}
    expect:
      format: csv
      rows: |
        from_s,to_s,is_standing
        0,600,false

  - name: an_export_limit_is_a_standing_set_point
    model: int_curtailed_intervals
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,kind,signal,grid_id,interval_s,ac_kw
          1,p,plant,plant,power_setpoint,2160000,600,100
          2,p,plant,plant,ac_power,2160000,600,100
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_daylight
          1,2160000,0,true
          1,2160000,600,true
          1,2160000,1200,true
          1,2160000,1800,true
      - input: ref('int_readings')
        format: csv
        rows: |
          day_id,series_id,start_s,value
          1,2,0,70
          1,2,600,80
      - input: ref('int_series_days')
        format: csv
        rows: |
          day_id,series_id
          1,2
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,export_limit_kw
          p,80
    expect:
      format: csv
      rows: |
        from_s,to_s,is_standing
        600,1200,true
