unit_tests:
  - name: faults_with_no_running_between_them_are_one_failure
    model: int_failures
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,timezone
          p,UTC
      - input: ref('int_availability')
        format: csv
        rows: |
          plant_id,device_id,day_id,sunlit_hours,silent_hours
          p,A,0,9,0
          p,A,1,9,0
          p,B,1,9,0
          p,plant,1,9,0
      - input: ref('int_events')
        format: csv
        rows: |
          plant_id,event_id,is_open
          p,e,false
      - input: ref('int_event_parts')
        format: csv
        rows: |
          plant_id,event_id,device_id,category,is_stopped,stop_number,from_s,to_s
          p,e,A,fault,true,1,3600,7200
          p,e,A,grid,true,1,7200,10800
          p,e,A,fault,true,1,10800,14400
    expect:
      format: csv
      rows: |
        device_id,record_h,start_h,end_h
        A,48,1,4
        B,24,,
