models:
  - name: int_failures
    description: >-
      One row per failure of an inverter, or of a plant that shows no inverters, in hours since its
      record began. A device without any has one row without times.
