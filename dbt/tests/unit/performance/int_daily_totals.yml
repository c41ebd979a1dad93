unit_tests:
  - name: a_counter_gives_only_consecutive_days_and_no_impossible_yield
    model: int_daily_totals
    given:
      - input: source('settings', 'ratings')
        format: csv
        rows: |
          plant_id,device_id,kind,first_day,last_day,dc_capacity_kw
          p,plant,plant,0,99,100
      - input: source('raw', 'series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,interval_s
          1,p,plant,energy_counter,86400
      - input: ref('int_logged_totals')
        format: csv
        rows: |
          series_id,day_id,value
          1,1,1000
          1,2,1400
          1,3,9000
          1,5,9500
          1,6,9800
    expect:
      format: csv
      rows: |
        day_id,amount
        2,400
        3,
        6,300
