models:
  - name: int_sensor_warnings
    description: One row per irradiance sensor and kind of verdict that the whole record gave on it.
    columns:
      - {name: kind, description: The kind of warning.}
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: message, description: "{{ doc('int_message') }}"}
