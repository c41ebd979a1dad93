models:
  - name: int_labelled_readings
    description: >-
      The published readings before their series is named. The Parquet files are written from it,
      with enums in place of text, which takes half the time.
