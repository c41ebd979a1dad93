unit_tests:
  - name: a_brief_zero_a_reset_and_a_leap_make_no_spike
    model: int_counter_spans
    given:
      - input: ref('stg_series')
        rows: [{series_id: 1, signal: energy_counter, interval_s: 3600, limit_kw: 10, highest_kw: 15}]
      - input: ref('stg_mended_readings')
        rows: []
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

  - name: a_sum_that_lacks_sleeping_inverters_is_passed_over_from_dusk_to_dawn
    model: int_counter_spans
    given:
      - input: ref('stg_series')
        rows: [{series_id: 1, signal: energy_counter, interval_s: 3600, limit_kw: 10, highest_kw: 15}]
      - input: ref('stg_mended_readings')
        rows: []
      - input: ref('int_checked')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw
          1,1,57600,3000
          1,1,61200,3003
          1,1,64800,2002
          1,1,68400,1001
          1,1,72000,0
          1,2,100800,0
          1,2,104400,1002
          1,2,108000,1003
          1,2,111600,3007
          1,2,115200,3012
    expect:
      format: csv
      rows: |
        from_s,to_s,energy_kwh
        61200,64800,3
        64800,115200,4
        115200,118800,5
