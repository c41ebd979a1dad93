models:
  - name: int_site_days
    description: A site's flows summed over each day, on the grid that covers most of it.
    columns:
      - {name: coverage, description: The share of the day in which the flows are known.}
      - {name: night_export_kwh, description: The export less the import at night.}
      - {name: pv_kwh, description: The array's energy.}
      - {name: load_kwh, description: The site's consumption.}
      - {name: export_kwh, description: The energy sent to the grid.}
      - {name: import_kwh, description: The energy taken from the grid.}
      - {name: charge_kwh, description: The energy put into the battery.}
      - {name: discharge_kwh, description: The energy taken from the battery.}
      - name: grid_misfit_kwh
        description: How far the balance would be from closing with the grid's sign turned.
      - {name: battery_misfit_kwh, description: The same with the battery's sign turned.}
      - {name: load_misfit_kwh, description: The same with the load's sign turned.}
      - {name: revenue, description: The value of the export.}
      - {name: savings, description: The value of the consumption that was not bought.}
      - {name: held_hours, description: The hours in which the export limit held the array back.}
      - {name: soc_gain, description: "The rise of the state of charge over the day, as a share."}
      - {name: dropped_kwh, description: The energy given in the intervals of soc_drop.}
      - name: misfit_kwh
        description: >-
          By how much the balance misses the logged load, or gives a negative one. The other misfits
          are those with one sign turned.
      - name: soc_drop
        description: The fall of the state of charge while dropped_kwh were discharged.
