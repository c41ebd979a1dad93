models:
  - name: int_dc_days
    description: >-
      One row per inverter and day with a DC signal or a temperature. See inverter_dc_daily.
