models:
  - name: int_series_daily
    description: One row per series and day, with counts of its readings by quality.
