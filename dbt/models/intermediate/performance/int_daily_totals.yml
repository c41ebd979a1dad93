models:
  - name: int_daily_totals
    description: >-
      One row per device, day and quantity of the sources with an interval of a day: kWh, kWh/m2, mm
      or a mean.
