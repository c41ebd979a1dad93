models:
  - name: int_price_days
    description: >-
      One row per day of a plant whose price changes with the hour, with the mean price of its
      daylight and of its brightest hours, both weighted by irradiance.
