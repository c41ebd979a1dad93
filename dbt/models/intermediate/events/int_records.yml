models:
  - name: int_records
    description: One row per plant, with the ends of its record.
    columns:
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: first_metered_day, description: The first day with a known energy.}
      - {name: last_metered_day, description: The last such day.}
