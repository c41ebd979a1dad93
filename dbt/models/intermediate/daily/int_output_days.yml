models:
  - name: int_output_days
    description: >-
      One row per AC meter and day: its power per kW/m2 of light, and what it clipped while it was
      neither curtailed nor down.
