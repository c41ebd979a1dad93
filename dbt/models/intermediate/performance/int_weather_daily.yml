models:
  - name: int_weather_daily
    description: One row per day, with irradiation and the clear-sky index.
    data_tests:
      - one_row_per:
          name: int_weather_daily_has_no_repeated_rows
          arguments: {columns: [day_id]}
