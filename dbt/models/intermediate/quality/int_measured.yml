models:
  - name: int_measured
    description: >-
      One row per series and interval, with the value that fault detection uses. Nothing in it is
      filled.
    columns:
      - {name: value_raw, description: "{{ doc('int_value_raw') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
      - {name: flag, description: "{{ doc('int_flag') }}"}
