models:
  - name: int_balance
    description: >-
      One row per plant and day, with expected and actual energy and a column for each cause of
      loss.
