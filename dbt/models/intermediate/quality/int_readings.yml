models:
  - name: int_readings
    description: One row per series and interval of the batch, with gaps filled.
    columns:
      - {name: value_raw, description: "{{ doc('int_value_raw') }}"}
      - {name: flag, description: "{{ doc('int_flag') }}"}
      - {name: fill_method, description: "The method that filled the interval, or null."}
      - {name: value, description: "{{ doc('int_value') }}"}
