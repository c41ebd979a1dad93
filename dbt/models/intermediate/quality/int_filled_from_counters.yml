models:
  - name: int_filled_from_counters
    description: >-
      One row per power gap interval that lies between two counter readings, with its share of their
      difference.
