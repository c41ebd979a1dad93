unit_tests:
  - name: a_month_has_its_first_days_id_and_begins_with_a_day_that_is_logged
    model: int_series_months
    given:
      - input: ref('int_series_daily')
        format: csv
        rows: |
          series_id,day_id,logged_count
          1,28,1
          1,29,10
          1,30,20
          1,32,40
      - input: ref('int_weather_daily')
        format: csv
        rows: |
          day_id,is_logged
          28,false
          29,true
          30,true
          32,true
    expect:
      format: csv
      rows: |
        day_id,first_day,last_day,logged_count
        0,29,30,31
        31,32,32,40
