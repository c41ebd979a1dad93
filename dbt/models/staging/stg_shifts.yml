models:
  - name: stg_shifts
    description: >-
      One row per load, series and day whose stamps are moved, for the batch and two days around.
