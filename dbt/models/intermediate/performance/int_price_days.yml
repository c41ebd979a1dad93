models:
  - name: int_price_days
    description: >-
      One row per day of a plant whose price changes with the hour, with the mean price of its
      daylight, weighted by irradiance.
