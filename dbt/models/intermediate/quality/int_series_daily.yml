models:
  - name: int_series_daily
    description: One row per series and day, with counts of its readings by quality.
    columns:
      - {name: reading_count, description: The day's intervals.}
      - {name: logged_count, description: Those with a reading.}
      - {name: filled_count, description: Those that were filled.}
      - {name: daylight_count, description: Those in daylight.}
      - {name: daylight_valid_count, description: Those in daylight with a measured value.}
      - {name: conflict_count, description: The readings with the flag conflict.}
      - {name: out_of_range_count, description: The readings with the flag out_of_range.}
      - {name: frozen_count, description: The readings with the flag frozen.}
      - {name: false_zero_count, description: The readings with the flag false_zero.}
      - {name: overflow_count, description: The readings with the flag overflow.}
      - {name: idle_count, description: The intervals of sun with a zero or no value.}
      - {name: is_live_at_night, description: "{{ doc('int_is_live_at_night') }}"}
      - {name: night_sum, description: The sum of the values at night.}
      - {name: value_sum, description: The sum of the values.}
      - {name: least_positive, description: The smallest value above zero.}
      - {name: peak, description: The largest value.}
