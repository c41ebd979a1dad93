unit_tests:
  - name: inverters_are_priced_before_the_meter_and_one_that_is_listed_but_silent_is_suspect
    model: int_units
    given:
      - {input: "source('settings', 'event_log')", rows: []}
      - {input: "ref('stg_sun')", rows: []}
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,kind,signal,zero_band
          1,p,A,inverter,ac_power,1
          2,p,plant,plant,ac_power,1
      - input: ref('int_series_daily')
        format: csv
        rows: |
          series_id,day_id,grid_id,peak,daylight_valid_count,filled_count,idle_count
          1,1,1,60,70,0,0
          2,1,1,80,70,0,0
      - input: source('settings', 'ratings')
        format: csv
        rows: |
          plant_id,device_id,kind,first_day,last_day,dc_capacity_kw
          p,plant,plant,0,9,100
          p,A,inverter,0,9,75
          p,B,inverter,0,9,25
      - {input: "source('settings', 'devices')", rows: []}
      - {input: "source('logger_corrections', 'off_duty_days')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,evidence,share,is_suspect,is_priced
        A,power,0.75,false,true
        B,,0.25,true,true
        plant,power,1,false,false
