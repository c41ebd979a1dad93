unit_tests:
  - name: the_counter_fills_first_except_in_an_uneven_log
    model: int_fills
    given:
      - input: source('logger_corrections', 'series_habits')
        format: csv
        rows: |
          series_id,is_uneven
          2,true
      - input: ref('int_filled_from_counters')
        format: csv
        rows: |
          series_id,value
          1,10
          2,10
      - input: ref('int_interpolated')
        format: csv
        rows: |
          series_id,value
          1,20
          2,20
      - input: ref('int_filled_from_sensors')
        format: csv
        rows: |
          series_id,value
          1,30
          3,30
    expect:
      format: csv
      rows: |
        series_id,value,method
        1,10,from_counter
        2,20,interpolated
        3,30,from_sensors
