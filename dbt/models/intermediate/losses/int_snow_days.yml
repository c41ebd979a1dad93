models:
  - name: int_snow_days
    description: >-
      One row per day on which the plant lay under snow.
