unit_tests:
  - name: the_meter_gives_the_energy_unless_the_inverters_cover_more_of_the_day
    model: int_plant_days
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: source('settings', 'ratings')
        format: csv
        rows: |
          plant_id,device_id,kind,first_day,last_day,dc_capacity_kw
          p,plant,plant,0,99,100
      - input: ref('int_weather_days')
        format: csv
        rows: |
          day_id,is_logged
          1,true
          2,true
      - input: ref('int_device_days')
        format: csv
        rows: |
          day_id,kind,energy_kwh,coverage,fleet_size
          1,plant,98,0.97,1
          1,inverter,100,1,1
          2,plant,60,0.6,1
          2,inverter,100,1,1
      - {input: "ref('int_counted_days')", rows: []}
      - {input: "ref('int_series_months')", rows: []}
      - {input: "ref('stg_series')", rows: []}
    expect:
      format: csv
      rows: |
        day_id,energy_source,energy_kwh
        1,plant,98
        2,inverter,100
