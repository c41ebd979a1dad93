models:
  - name: int_outage_days
    description: >-
      One row per day on which a device that has had an outage of its own was seen down, or seen to
      run.
