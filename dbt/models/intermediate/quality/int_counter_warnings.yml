models:
  - name: int_counter_warnings
    description: >-
      One row per plant and direction in which some month's power and counter disagree.
