unit_tests:
  - name: an_interpolated_zero_is_no_evidence
    model: int_unit_power
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,series_id,device_id,evidence,zero_band,is_suspect
          1,1,A,power,1,true
          2,1,A,power,1,false
      - input: ref('int_readings')
        format: csv
        rows: |
          day_id,series_id,start_s,value,flag,fill_method
          1,1,0,5,,
          1,1,600,0.5,,
          1,1,1200,0,missing,interpolated
          1,1,1800,3,missing,interpolated
          2,1,86400,5,,
    expect:
      format: csv
      rows: |
        start_s,is_running
        0,true
        600,false
        1800,true
