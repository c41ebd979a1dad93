models:
  - name: int_unit_availability
    description: >-
      One row per day and inverter or AC meter: the hours, and the light, in which it was down or
      silent.
