models:
  - name: int_whole_day_runs
    description: >-
      One row per day of a device whose event has no known hours, because the day has no readings,
      only a total, or a loss that no interval shows.
