models:
  - name: stg_readings
    description: Every cell of the batch and its neighbouring days, at its true time.
