models:
  - name: int_prices
    description: >-
      One row per interval of a plant whose price changes with the hour. A logged price comes before
      the time-of-use tariff, and that before the flat one.
    columns:
      - {name: price_per_kwh, description: The price of exported energy.}
      - name: value_per_kwh
        description: "The worth of one more kWh of the array, which is the import tariff while the site buys."
      - {name: is_missing, description: "The plant logs prices, but not this one."}
