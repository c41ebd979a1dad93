unit_tests:
  - name: unrated_inverters_share_the_plant_and_finer_readings_outrank_daily_totals
    model: int_device_days
    given:
      - input: source('settings', 'ratings')
        format: csv
        rows: |
          plant_id,device_id,kind,first_day,last_day,dc_capacity_kw
          p,plant,plant,0,99,100
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,kind
          1,p,A,inverter
          2,p,B,inverter
      - input: ref('int_power_daily')
        format: csv
        rows: |
          series_id,day_id,energy_kwh
          1,1,200
          2,1,210
      - input: ref('int_daily_totals')
        format: csv
        rows: |
          plant_id,device_id,day_id,quantity,amount
          p,plant,1,ac_power,999
          p,plant,2,ac_power,300
      - {input: "ref('int_weather_days')", rows: []}
      - {input: "source('settings', 'devices')", rows: []}
      - {input: "source('logger_corrections', 'off_duty_days')", rows: []}
    expect:
      format: csv
      rows: |
        day_id,device_id,energy_kwh,dc_capacity_kw,is_capacity_assumed,is_daily_total
        1,A,200,50,true,false
        1,B,210,50,true,false
        2,plant,300,100,false,true
