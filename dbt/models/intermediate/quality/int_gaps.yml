models:
  - name: int_gaps
    description: >-
      One row per interval to fill, with the intervals on either side of its gap. Trial rows are
      good readings, hidden to score the filling.
