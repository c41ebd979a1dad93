models:
  - name: int_contradicted_power
    description: >-
      One row per reading of power that the device's own counter contradicts: a zero while it goes
      on counting, or a register that overflowed.
    columns:
      - {name: flag, description: "{{ doc('int_flag') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
