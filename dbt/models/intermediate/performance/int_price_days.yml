models:
  - name: int_price_days
    description: >-
      One row per day of a plant whose price changes with the hour, with the mean price of its
      daylight, weighted by irradiance.
    columns:
      - {name: insolation, description: The sum of the weights of the day's prices.}
      - {name: missing_share, description: The share of it without a logged price.}
      - {name: is_priced, description: Nearly all of the irradiation has a price.}
      - {name: mean_price_per_kwh, description: The mean price of exported energy.}
      - {name: mean_value_per_kwh, description: The mean worth of one more kWh of the array.}
