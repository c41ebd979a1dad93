models:
  - name: int_plant_output
    description: >-
      One row per interval of a day when a unit may have stopped, with what the running inverters
      and the plant's meter made.
