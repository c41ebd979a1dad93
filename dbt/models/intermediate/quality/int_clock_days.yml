models:
  - name: int_clock_days
    description: >-
      One row per clear day and lead series, with the minutes by which its centre lags the clear
      sky's.
