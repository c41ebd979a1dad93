models:
  - name: int_moved_strings
    description: >-
      One row per spell of missing strings at whose start the output stayed as it was, and per spell
      of underperformance that this feigns.
    columns:
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - name: is_missing
        description: "The run is one of missing strings, and not of underperformance."
