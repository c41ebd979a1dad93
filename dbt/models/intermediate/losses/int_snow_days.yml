models:
  - name: int_snow_days
    description: One row per day on which a metered device, or most of the plant, lay under snow.
