models:
  - name: int_unit_availability
    description: >-
      One row per day of each inverter and meter, with the hours in which it should have run.
