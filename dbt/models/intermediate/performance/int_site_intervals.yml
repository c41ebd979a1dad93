models:
  - name: int_site_intervals
    description: >-
      All flows of a site in kW, on each grid of the day, with the one that is not logged taken from
      the balance.
    columns:
      - name: unmet_kw
        description: The load that the array does not cover.
      - name: limit_kw
        description: >-
          The most that the array may give under the export limit, beside this load and battery.
      - name: is_discharging
        description: The battery discharges in this interval and the one before.
