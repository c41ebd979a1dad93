unit_tests:
  - name: a_day_without_readings_is_cut_where_a_users_event_ends
    model: int_whole_day_runs
    given:
      - {input: "source('settings', 'exclusions')", rows: []}
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key,timezone,latitude,longitude
          p,0,UTC,0,0
      - {input: "source('settings', 'devices')", rows: []}
      - input: source('device_shortfalls', 'device_states')
        format: csv
        rows: |
          day_id,device_id,metering,is_down,is_snow
          3,A,daily,true,false
          4,A,daily,false,false
      - input: ref('int_silent_days')
        format: csv
        rows: |
          day_id,device_id,sunlit_hours
          0,A,10
          1,A,10
      - input: source('settings', 'event_log')
        format: csv
        rows: |
          plant_id,line,device_id,category,from_s,to_s
          p,2,plant,grid,80000,129600
    expect:
      format: csv
      rows: |
        day_id,state,category,pool
        0,no_communication,no_data,
        1,down,grid,
        1,no_communication,no_data,
        3,limited,fault,outage
