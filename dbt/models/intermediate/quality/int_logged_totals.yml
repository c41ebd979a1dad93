models:
  - name: int_logged_totals
    description: One row per day of a series of daily totals, with the value that counts.
    columns:
      - {name: value, description: "{{ doc('int_value') }}"}
      - name: is_conflict
        description: Files disagree on the day, and not because one was exported before it ended.
