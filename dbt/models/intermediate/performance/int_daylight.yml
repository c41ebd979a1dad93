models:
  - name: int_daylight
    description: >-
      One row per interval with any sun: the light on the modules in kW/m2, corrected for their
      temperature, and the set-points that held.
