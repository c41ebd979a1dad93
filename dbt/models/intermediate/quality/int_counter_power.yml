models:
  - name: int_counter_power
    description: >-
      One row per interval of a device that has a counter and no power signal, with the power that
      the counter's step gives.
    columns:
      - {name: value, description: "{{ doc('int_value') }}"}
