models:
  - name: int_series_days
    description: >-
      One row per series and day that is used. A regular day has exactly one row for each interval;
      the lead is the one series of its signal on which the clock and the gap filling are tested.
    data_tests:
      - one_row_per:
          name: int_series_days_has_no_repeated_rows
          arguments: {columns: [series_id, day_id]}
          # Earlier days were tested when they were built.
          config: {where: day_id >= (select min(first_day) from store.work.batches)}
    columns:
      - {name: logged_share, description: The share of the day's intervals that have a row.}
      - {name: is_regular, description: The day has exactly one row for each interval.}
      - name: is_lead
        description: The clock and the gap filling of its signal are tested on this series.
