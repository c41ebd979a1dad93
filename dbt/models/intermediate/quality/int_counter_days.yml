models:
  - name: int_counter_days
    description: >-
      One row per day and device with both a counter and a power, and each one's energy in the
      time that the counter covers.
