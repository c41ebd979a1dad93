models:
  - name: int_inverter_days
    description: >-
      One row per inverter and day of the plant's data, also where the inverter has no readings.
