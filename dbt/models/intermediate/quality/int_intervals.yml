models:
  - name: int_intervals
    description: >-
      One row per series and interval of the batch and its neighbouring days, with repeated stamps
      merged and missing ones inserted.
