models:
  - name: int_clock_days
    description: >-
      One row per clear day and lead series, with the minutes by which its centre lags the clear
      sky's.
    columns:
      - {name: brightness, description: The day's sum over the clear sky's.}
      - {name: offset_minutes, description: "{{ doc('int_offset_minutes') }}"}
