unit_tests:
  # B comes on day 2, is silent on day 3 and has been removed by day 4.
  - name: the_sum_of_batteries_is_unknown_while_one_in_service_is_silent
    model: int_flows
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key,has_battery
          p,0,true
      - input: source('settings', 'ratings')
        format: csv
        rows: |
          plant_id,device_id,first_day,last_day
          p,B,0,3
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,is_flow
          1,p,A,battery_power,true
          2,p,B,battery_power,true
      - input: source('raw', 'series_days')
        format: csv
        rows: |
          series_id,day_id,value_count
          1,1,1
          2,2,1
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s
          1,12960000,0
          2,12960000,0
          3,12960000,0
          4,12960000,0
      - input: ref('int_flow_spans')
        format: csv
        rows: |
          day_id,device_id,signal,from_s,to_s,power_kw
          1,A,battery_power,0,3600,2
          2,A,battery_power,0,3600,2
          3,A,battery_power,0,3600,2
          4,A,battery_power,0,3600,2
          2,B,battery_power,0,3600,3
    expect:
      format: csv
      rows: |
        device_id,day_id,battery_kw
        plant,1,2
        plant,2,5
        plant,3,
        plant,4,2
        A,1,2
        A,2,2
        A,3,2
        A,4,2
        B,1,
        B,2,3
        B,3,
        B,4,
