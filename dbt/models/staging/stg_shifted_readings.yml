models:
  - name: stg_shifted_readings
    description: The readings of stg_shifts, at their true time.
    columns:
      - {name: jitter_s, description: "{{ doc('int_jitter_s') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
      - {name: load_id, description: "{{ doc('int_load_id') }}"}
