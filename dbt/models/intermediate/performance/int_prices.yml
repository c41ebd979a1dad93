models:
  - name: int_prices
    description: >-
      One row per interval of a plant whose price changes with the hour. A logged price comes before
      the time-of-use tariff, and that before the flat one.
