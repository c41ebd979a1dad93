models:
  - name: int_curtailed_intervals
    description: One row per stretch of time in which a device's output sat on its set-point.
