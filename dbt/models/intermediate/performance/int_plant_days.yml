models:
  - name: int_plant_days
    description: >-
      One row per plant and day, with power from the plant's meter or else the sum of its inverters.
