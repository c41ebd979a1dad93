models:
  - name: int_checked
    description: >-
      One row per series and interval. `flag` is null for a sound reading, else night, missing,
      conflict, out_of_range or frozen.
