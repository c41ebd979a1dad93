models:
  - name: stg_mended_readings
    description: >-
      One row per reading with a reversed sign, a running total in place of an amount, or a stalled
      counter, at its corrected stamp and with the value that takes its place.
    columns:
      - {name: logged, description: The reading as it was logged.}
      - {name: value, description: "{{ doc('int_value') }}"}
      - {name: quality, description: "What was mended, such as reversed or stalled."}
