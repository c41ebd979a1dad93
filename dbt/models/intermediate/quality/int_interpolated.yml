models:
  - name: int_interpolated
    description: >-
      One row per interval of a short gap, interpolated linearly or, for irradiance, through the
      clear-sky index.
    columns:
      - {name: is_trial, description: "{{ doc('int_is_trial') }}"}
      - {name: hidden_value, description: "{{ doc('int_hidden_value') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
