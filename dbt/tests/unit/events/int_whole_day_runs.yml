unit_tests:
  - name: a_day_without_readings_takes_the_category_that_a_user_gave_its_noon
    model: int_whole_day_runs
    given:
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
          p,2,plant,grid,80000,150000
    expect:
      format: csv
      rows: |
        day_id,state,category,pool
        0,no_communication,no_data,
        1,down,grid,
        3,limited,fault,outage
