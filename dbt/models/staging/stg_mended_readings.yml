models:
  - name: stg_mended_readings
    description: >-
      One row per reading with a reversed sign, a running total in place of an amount, or a stalled
      counter, at its corrected stamp and with the value that takes its place.
