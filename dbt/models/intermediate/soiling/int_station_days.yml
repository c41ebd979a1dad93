models:
  - name: int_station_days
    description: One row per day of each soiling station, with its ratio around noon.
