models:
  - name: stg_readings
    description: Every cell of the batch and its neighbouring days, at its true time.
    columns:
      - {name: jitter_s, description: "{{ doc('int_jitter_s') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
      - {name: load_id, description: "{{ doc('int_load_id') }}"}
