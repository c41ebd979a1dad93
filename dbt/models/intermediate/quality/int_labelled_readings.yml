models:
  - name: int_labelled_readings
    description: >-
      The published readings before their series is named. The Parquet files are written from it,
      with enums in place of text, which takes half the time.
    columns:
      - {name: ts_utc, description: The start of the interval.}
      - {name: value_raw, description: "{{ doc('int_value_raw') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
      - {name: quality_before_filling, description: The verdict of the checks.}
      - {name: quality, description: "That verdict, or the method that filled the interval."}
