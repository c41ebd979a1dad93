models:
  - name: int_plant_power
    description: One row per interval of the batch in which the plant's power was measured.
