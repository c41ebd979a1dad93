models:
  - name: int_flows
    description: >-
      The logged flows of a site's battery, grid and load in kW, on each grid of the day, for the
      plant and for each device that has any. Counters are turned into power.
    columns:
      - name: battery_kw
        description: Positive when it discharges, and zero without a battery.
      - name: grid_kw
        description: Positive when the site exports.
      - name: has_only_flows
        description: The array's own power is not logged.
