models:
  - name: int_counter_warnings
    description: >-
      One row per plant and direction in which some month's power and counter disagree.
    columns:
      - {name: kind, description: The kind of warning.}
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: message, description: "{{ doc('int_message') }}"}
