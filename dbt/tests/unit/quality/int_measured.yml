unit_tests:
  - name: a_flagged_value_is_unknown_unless_it_is_night_or_repaired
    model: int_measured
    given:
      - input: ref('int_checked')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw,flag
          1,1,0,5,
          1,1,1,5,frozen
          1,1,2,-1,night
          1,1,3,0,
      - input: ref('int_repairs')
        format: csv
        rows: |
          series_id,day_id,start_s,flag
          1,1,3,false_zero
      - {input: "ref('int_counter_power')", rows: []}
    expect:
      format: csv
      rows: |
        start_s,value,flag
        0,5,
        1,,frozen
        2,0,night
        3,,false_zero
