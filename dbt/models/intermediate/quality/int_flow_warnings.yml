models:
  - name: int_flow_warnings
    description: One row per site whose flows do not balance, or have a turned sign.
    columns:
      - {name: kind, description: The kind of warning.}
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: message, description: "{{ doc('int_message') }}"}
