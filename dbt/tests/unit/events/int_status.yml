unit_tests:
  - name: equal_codes_are_one_span_and_a_status_that_is_logged_on_change_holds
    model: int_status
    given:
      - input: source('raw', 'series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,interval_s
          1,p,A,status,600
          2,q,B,status,600
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,holds_status
          p,false
          q,true
      - input: source('raw', 'codes')
        format: csv
        rows: |
          code_id,code
          7,Trip
          8,Run
      - input: source('settings', 'status_codes')
        format: csv
        rows: |
          plant_id,code,category
          p,TRIP,fault
      - input: ref('int_alarm_days')
        rows: []
      - input: ref('stg_readings')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          1,1,0,7
          1,1,600,7
          1,1,1800,7
          2,1,0,7
          2,1,6000,8
    expect:
      format: csv
      rows: |
        device_id,day_id,code,category,from_s,to_s
        A,1,Trip,fault,0,1200
        A,1,Trip,fault,1800,2400
        B,1,Trip,,0,6000
        B,2,Trip,,0,6000
        B,1,Run,,6000,92400
        B,2,Run,,6000,92400
