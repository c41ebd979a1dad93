models:
  - name: int_withheld_ledgers
    description: One row per plant whose fits expect more than its rating and the sky can give.
    columns:
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: wanted_kwh, description: The energy that the fits expect.}
