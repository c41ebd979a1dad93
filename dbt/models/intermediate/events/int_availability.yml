models:
  - name: int_availability
    description: >-
      One row per day of each inverter and of the plant, with its hours in each state.
