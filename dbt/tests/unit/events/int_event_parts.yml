unit_tests:
  # The plateau of day 2 is no limit, and the stop of day 3 was under snow. An id is the MD5 of the
  # JSON of the plant, the owner, the category, the start and "false".
  - name: a_stop_goes_on_through_the_night_and_one_of_the_plant_is_one_event
    model: int_event_parts
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_plant_days')
        format: csv
        rows: |
          day_id
          1
          2
          3
      - {input: "ref('int_whole_day_runs')", rows: []}
      - {input: "ref('int_unit_availability')", rows: []}
      - {input: "ref('int_units')", rows: []}
      - {input: "ref('int_snow_days')", rows: []}
      - input: source('device_shortfalls', 'device_states')
        format: csv
        rows: |
          day_id,device_id,is_snow,is_curtailed
          2,A,false,false
          3,A,true,false
      - input: ref('int_event_runs')
        format: csv
        rows: |
          day_id,device_id,meter_id,owner_id,pool,state,category,origin,from_s,to_s,ran_before,ran_after
          1,A,A,plant,outage,down,grid,status,10,15,2,3
          1,B,B,plant,outage,down,grid,status,12,16,2,3
          1,A,A,A,outage,down,fault,inferred,20,25,5,0
          2,A,A,A,outage,down,fault,inferred,30,35,0,4
          2,A,A,plant,curtailment,limited,curtailment,inferred,40,45,2,2
          3,A,A,A,outage,down,fault,inferred,50,55,0,0
    expect:
      format: csv
      rows: |
        device_id,from_s,stop_number,event_id
        A,10,1,6aa8b4d02985
        B,12,1,6aa8b4d02985
        A,20,2,336f8923a418
        A,30,2,336f8923a418

  # Each is down on days 1 and 3. On day 2, A did not run and B did. C has daily totals alone.
  - name: a_stop_goes_on_through_a_dull_day_on_which_the_device_did_not_run
    model: int_event_parts
    given:
      - {input: "source('settings', 'plants')", rows: [{plant_id: p, plant_key: 0}]}
      - {input: "ref('int_plant_days')", rows: [{day_id: 1}, {day_id: 2}, {day_id: 3}]}
      - {input: "ref('int_whole_day_runs')", rows: []}
      - {input: "ref('int_unit_availability')", rows: []}
      - {input: "ref('int_snow_days')", rows: []}
      - {input: "source('device_shortfalls', 'device_states')", rows: []}
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,has_run
          1,A,true
          2,A,false
          3,A,true
          1,B,true
          2,B,true
          3,B,true
      - input: ref('int_event_runs')
        format: csv
        rows: |
          day_id,device_id,owner_id,category,origin,from_s,to_s,ran_before,ran_after
          1,A,A,fault,status,10,15,2,0
          3,A,A,fault,status,30,35,0,2
          1,B,B,fault,status,10,15,2,0
          3,B,B,fault,status,30,35,0,2
          1,C,C,fault,status,10,15,0,0
          3,C,C,fault,status,30,35,0,0
    expect:
      format: csv
      rows: |
        device_id,from_s,stop_number
        A,10,1
        A,30,1
        B,10,1
        B,30,2
        C,10,1
        C,30,2
