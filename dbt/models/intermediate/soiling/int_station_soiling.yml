models:
  - name: int_station_soiling
    description: >-
      One row per day on which a soiling station has readings, with the median of the stations'
      ratios.
