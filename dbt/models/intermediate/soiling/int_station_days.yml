models:
  - name: int_station_days
    description: One row per day of each soiling station, with its ratio around noon.
    columns:
      - {name: ratio, description: The dirty cell's reading over the clean one's.}
