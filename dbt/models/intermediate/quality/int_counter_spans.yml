models:
  - name: int_counter_spans
    description: >-
      One row per pair of successive believable counter readings, with the energy between them.

unit_tests:
  - name: a_brief_zero_a_reset_and_a_leap_make_no_spike
    model: int_counter_spans
    given:
      - input: ref('stg_series')
        rows: [{series_id: 1, signal: energy_counter, interval_s: 3600, limit_kw: 10}]
      - input: ref('int_checked')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw
          1,1,0,1000
          1,1,3600,1004
          1,1,7200,0
          1,1,10800,1014
          1,1,14400,2
          1,1,18000,5
          1,1,21600,900
          1,1,25200,901
    expect:
      format: csv
      rows: |
        from_s,to_s,energy_kwh
        3600,7200,4
        7200,14400,10
        18000,21600,3
        25200,28800,1
