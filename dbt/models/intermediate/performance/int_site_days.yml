models:
  - name: int_site_days
    description: A site's flows summed over each day, on the grid that covers most of it.
    columns:
      - name: misfit_kwh
        description: >-
          By how much the balance misses the logged load, or gives a negative one. The other misfits
          are those with one sign turned.
      - name: soc_drop
        description: The fall of the state of charge while dropped_kwh were discharged.
