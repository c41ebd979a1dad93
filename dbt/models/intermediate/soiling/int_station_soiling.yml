models:
  - name: int_station_soiling
    description: >-
      One row per day on which a soiling station has readings, with the median of the stations'
      ratios.
    columns:
      - {name: station_ratio, description: "The median of the stations' ratios, up to 1."}
