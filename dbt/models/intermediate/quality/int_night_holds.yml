models:
  - name: int_night_holds
    description: Power that repeats its last value through the night, while the inverter sleeps.
    columns:
      - {name: flag, description: "{{ doc('int_flag') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
