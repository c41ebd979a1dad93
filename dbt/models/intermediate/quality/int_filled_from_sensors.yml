models:
  - name: int_filled_from_sensors
    description: >-
      One row per irradiance gap interval that the plant's other sensors can stand in for.
