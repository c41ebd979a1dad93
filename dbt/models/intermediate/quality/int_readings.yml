models:
  - name: int_readings
    description: One row per series and interval of the batch, with gaps filled.
