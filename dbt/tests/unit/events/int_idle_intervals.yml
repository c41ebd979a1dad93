unit_tests:
  - name: a_low_sun_proves_a_stop_only_between_two_runs
    model: int_idle_intervals
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,kind,grid_id,share,is_suspect,is_live_at_night
          1,A,inverter,1,1,true,false
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,start_s,interval_s,zenith,poa,is_sunlit
          1,1,0,3600,75,300,true
          1,1,3600,3600,75,300,true
          1,1,7200,3600,75,300,true
          1,1,10800,3600,50,300,true
          1,1,14400,3600,50,300,true
          1,1,18000,3600,89,10,false
      - input: ref('int_running')
        format: csv
        rows: |
          day_id,device_id,start_s,is_running
          1,A,0,false
          1,A,3600,true
          1,A,7200,false
          1,A,10800,true
          1,A,14400,false
      - {input: "ref('int_plant_output')", rows: []}
      - {input: "source('logger_corrections', 'silent_days')", rows: []}
    expect:
      format: csv
      rows: |
        start_s,part,is_proof
        0,morning,false
        7200,between,true
        14400,evening,true
