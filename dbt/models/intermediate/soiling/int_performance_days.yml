models:
  - name: int_performance_days
    description: >-
      One row per power series and day, with energy and temperature-corrected irradiation from
      07:00 to 17:00, for the linear soiling method of Gobbo (2022).
    columns:
      - {name: productive_kwh, description: The energy of those hours.}
      - {name: productive_kwh_m2, description: "Their irradiation, corrected for temperature."}
