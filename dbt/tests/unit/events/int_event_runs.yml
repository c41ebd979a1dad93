unit_tests:
  - name: running_ends_a_stop_and_a_dull_hour_does_not
    model: int_event_runs
    given:
      - input: ref('int_event_intervals')
        format: csv
        rows: |
          day_id,device_id,grid_id,is_suspect,start_s,interval_s,state,is_sunlit
          1,A,1,true,0,3600,down,true
          1,A,1,true,7200,3600,down,true
          1,A,1,true,14400,3600,down,true
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_sunlit
          1,1,0,true
          1,1,3600,false
          1,1,7200,true
          1,1,10800,true
          1,1,14400,true
      - input: ref('int_running')
        format: csv
        rows: |
          day_id,device_id,start_s,is_running
          1,A,3600,false
          1,A,10800,true
    expect:
      format: csv
      rows: |
        from_s,to_s,sunlit_hours,is_late_start,is_lasting
        0,10800,2,true,false
        14400,18000,1,false,true
