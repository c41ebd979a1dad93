models:
  - name: int_stuck_days
    description: >-
      One row per decided day of each logged tracker and power signal.
