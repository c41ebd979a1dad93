models:
  - name: int_weather
    description: >-
      One row per day, grid and interval, with the median of the plant's weather sensors laid onto
      each grid that the day has.
