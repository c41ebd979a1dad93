models:
  - name: stg_series
    description: >-
      One row per device, signal and grid, with the limits that its readings are held to.
    data_tests:
      - one_row_per:
          name: stg_series_has_no_repeated_rows
          arguments: {columns: [series_id]}
