unit_tests:
  - name: daily_totals_stand_in_only_where_no_finer_irradiance_is_known
    model: int_weather_days
    given:
      - input: ref('int_weather_daily')
        format: csv
        rows: |
          day_id,ghi_kwh_m2,irradiance_coverage
          1,5,0.5
      - input: ref('int_daily_totals')
        format: csv
        rows: |
          day_id,quantity,amount
          1,ghi,9
          2,ghi,7
    expect:
      format: csv
      rows: |
        day_id,ghi_kwh_m2,irradiance_coverage
        1,5,0.5
        2,7,1
