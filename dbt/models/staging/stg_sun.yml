models:
  - name: stg_sun
    description: >-
      One row per day, grid and interval, with the sun at the interval's middle. A grid_id is 3600
      times the interval's seconds plus the seconds by which the grid is shifted from the hour in
      UTC.
