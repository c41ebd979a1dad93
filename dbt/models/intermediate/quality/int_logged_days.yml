models:
  - name: int_logged_days
    description: >-
      One row per day on which a file has a device's signal, finely or as a total.
    columns:
      - {name: has_value, description: Some reading of the day is not empty.}
