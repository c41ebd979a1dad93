models:
  - name: stg_shifted_readings
    description: The readings of stg_shifts, at their true time.
