models:
  - name: int_repairs
    description: One row per reading whose flag or value the readings around it overrule.
    columns:
      - {name: flag, description: "{{ doc('int_flag') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
