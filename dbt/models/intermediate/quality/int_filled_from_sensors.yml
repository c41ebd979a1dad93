models:
  - name: int_filled_from_sensors
    description: >-
      One row per irradiance gap interval that the plant's other sensors can stand in for.
    columns:
      - {name: is_trial, description: "{{ doc('int_is_trial') }}"}
      - {name: hidden_value, description: "{{ doc('int_hidden_value') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
