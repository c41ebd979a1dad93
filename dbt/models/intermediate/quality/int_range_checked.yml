models:
  - name: int_range_checked
    description: >-
      The rows of int_intervals, flagged against physical limits, with the run length at which each
      would count as frozen.
