models:
  - name: int_filled_from_counters
    description: >-
      One row per power gap interval that lies between two counter readings, with its share of their
      difference.
    columns:
      - {name: is_trial, description: "{{ doc('int_is_trial') }}"}
      - {name: hidden_value, description: "{{ doc('int_hidden_value') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
