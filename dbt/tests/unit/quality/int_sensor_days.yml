unit_tests:
  - name: a_sensor_at_zero_is_faulty_only_while_the_plant_makes_power
    model: int_sensor_days
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,is_irradiance
          1,p,plant,ghi,true
      - input: ref('int_plant_days')
        format: csv
        rows: |
          plant_id,day_id,energy_kwh,dc_capacity_kw
          p,1,400,100
          p,2,10,100
          p,3,400,100
      - input: ref('int_series_daily')
        format: csv
        rows: |
          series_id,day_id,peak,daylight_count,daylight_valid_count,logged_count,frozen_count,out_of_range_count
          1,1,0,70,70,144,0,0
          1,2,0,70,70,144,0,0
          1,3,800,70,70,144,0,0
      - {input: "source('plane_conditions', 'pyranometer_status')", rows: []}
      - {input: "source('sensor_check', 'unused_sensor_days')", rows: []}
      - {input: "source('settings', 'plants')", rows: [{plant_id: p, plant_key: 0}]}
    expect:
      format: csv
      rows: |
        local_date,is_faulty
        1970-01-02,true
        1970-01-04,false
