models:
  - name: int_checked
    description: >-
      One row per series and interval. `flag` is null for a sound reading, else night, missing,
      conflict, out_of_range or frozen.
    columns:
      - {name: value_raw, description: "{{ doc('int_value_raw') }}"}
      - {name: flag, description: "{{ doc('int_flag') }}"}
