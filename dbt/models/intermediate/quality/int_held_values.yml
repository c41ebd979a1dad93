models:
  - name: int_held_values
    description: The intervals that a historian skipped because the value had not changed enough.
    columns:
      - {name: flag, description: "{{ doc('int_flag') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
