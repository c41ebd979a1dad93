models:
  - name: int_file_warnings
    description: >-
      One row per kind of conflict of a plant, per source whose files lose data, and per year with
      days that are set aside as far from all others.
    columns:
      - {name: kind, description: The kind of warning.}
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: message, description: "{{ doc('int_message') }}"}
