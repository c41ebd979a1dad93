unit_tests:
  - name: only_measured_power_beside_measured_irradiance_is_paired
    model: int_power_daily
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          plant_id,series_id,signal,grid_id,interval_s
          p,1,ac_power,1,3600
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_daylight
          1,1,0,true
          1,1,1,true
          1,1,2,true
          1,1,3,true
      - input: ref('int_readings')
        format: csv
        rows: |
          series_id,day_id,start_s,value,fill_method
          1,1,0,10,
          1,1,1,20,interpolated
          1,1,2,40,
          1,1,3,,
      - input: source('plane_conditions', 'plane')
        format: csv
        rows: |
          day_id,grid_id,start_s,poa,is_filled
          1,1,0,500,false
          1,1,1,500,false
          1,1,2,500,true
          1,1,3,500,false
      - {input: "source('plane_conditions', 'array_planes')", rows: []}
      - {input: "source('settings', 'ratings')", rows: []}
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - {input: "ref('int_prices')", rows: []}
    expect:
      format: csv
      rows: |
        energy_kwh,filled_kwh,coverage,paired_kwh,paired_kwh_m2
        70,20,0.5,10,0.5
