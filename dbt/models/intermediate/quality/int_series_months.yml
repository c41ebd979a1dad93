models:
  - name: int_series_months
    description: >-
      int_series_daily summed for each month, under the day_id of the month's first day. Models of
      the whole record read it in place of the days.
    columns:
      - {name: day_ids, description: The days on which a file has the series.}
      - {name: first_day, description: The day_id of the first logged day with a value.}
      - {name: last_day, description: The day_id of the last such day.}
      - {name: reading_count, description: The intervals of day_ids.}
      - {name: logged_count, description: Those with a reading.}
      - {name: filled_count, description: Those that were filled.}
      - {name: daylight_count, description: Those in daylight.}
      - {name: daylight_valid_count, description: Those in daylight with a measured value.}
      - {name: conflict_count, description: The readings with the flag conflict.}
      - {name: out_of_range_count, description: The readings with the flag out_of_range.}
      - {name: frozen_count, description: The readings with the flag frozen.}
      - {name: measured_days, description: The days with a measured value in daylight.}
      - {name: best_coverage, description: The largest share of a day's daylight that was measured.}
      - {name: peak, description: The largest value.}
