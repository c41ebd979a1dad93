models:
  - name: int_performance_days
    description: >-
      One row per power series and day, with energy and temperature-corrected irradiation, whole and
      without clipping.
