models:
  - name: int_missing_days
    description: >-
      One row per day of service on which no file has a row for a device's signal.
