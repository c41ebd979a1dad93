unit_tests:
  - name: a_user_outranks_a_code_and_a_code_explains_only_a_standstill
    model: int_stated_stops
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,grid_id,is_suspect
          0,A,1,true
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,start_s,interval_s,is_sunlit
          0,1,0,600,true
          0,1,600,600,true
          0,1,1200,600,true
          0,1,1800,600,true
      - input: ref('int_running')
        format: csv
        rows: |
          day_id,device_id,start_s,is_running
          0,A,0,false
          0,A,600,false
          0,A,1200,true
          0,A,1800,true
      - input: ref('int_status')
        format: csv
        rows: |
          day_id,device_id,code,category,from_s,to_s
          0,plant,G,grid,0,1800
          0,A,F,fault,0,1200
      - input: source('settings', 'event_log')
        format: csv
        rows: |
          plant_id,line,device_id,category,from_s,to_s
          p,2,plant,weather,600,1200
          p,3,A,maintenance,600,1200
          p,4,A,curtailment,1800,2400
    expect:
      format: csv
      rows: |
        start_s,state,category,origin,line
        0,down,fault,status,
        600,down,maintenance,user,3
        1800,limited,curtailment,user,4
