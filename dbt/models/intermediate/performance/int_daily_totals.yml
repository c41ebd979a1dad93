models:
  - name: int_daily_totals
    description: >-
      One row per device, day and quantity of the sources with an interval of a day: kWh, kWh/m2, mm
      or a mean.
    columns:
      - {name: quantity, description: "The signal, with ac_power for all energy."}
      - name: has_wrong_unit
        description: The totals are far from what the rating and the sun allow.
      - {name: amount, description: The day's total or mean.}
