unit_tests:
  # Half of the plant is heard and makes 50 kW. On day 1 the meter has 50 kW more, on day 2 nothing
  # more, and on day 3 there is no meter. On day 4 the inverter logs a zero that the meter belies.
  - name: the_meter_tells_a_silent_inverter_that_runs_from_one_that_is_down
    model: int_stops
    given:
      - input: ref('int_idle_intervals')
        format: csv
        rows: |
          day_id,device_id,kind,evidence,start_s,interval_s,hours,part,is_running,is_bright,is_proof,is_curtailed,has_live_box,running_share,running_kw,whole_kw,excess_kw,expected_kw,ahead_share,turn_share
          1,A,inverter,power,0,3600,1,between,,true,true,false,false,0.5,50,100,50,50,0,0.5
          2,A,inverter,power,0,3600,1,between,,true,true,false,false,0.5,50,100,0,50,0,0.5
          3,A,inverter,power,0,3600,1,between,,true,true,false,false,0.5,50,100,,50,0,0.5
          4,A,inverter,power,0,3600,1,between,false,true,true,false,false,0.5,50,100,50,50,0,0.5
      - {input: "ref('int_units')", rows: []}
    expect:
      format: csv
      rows: |
        day_id,state,origin_id
        1,no_communication,
        2,down,A
        3,no_communication,
        4,no_communication,

  - name: the_highest_device_that_is_down_as_a_whole_is_the_origin
    model: int_stops
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,kind,parent_id
          1,A,inverter,S
          1,B,inverter,S
          1,C,inverter,T
      - input: ref('int_idle_intervals')
        format: csv
        rows: |
          day_id,device_id,parent_id,kind,evidence,start_s,part,is_running,is_proof,is_curtailed
          1,A,S,inverter,power,0,between,false,true,false
          1,B,S,inverter,power,0,between,false,true,false
          1,A,S,inverter,power,3600,between,false,true,false
          1,B,S,inverter,power,3600,between,false,true,false
          1,C,T,inverter,power,3600,between,false,true,false
          1,A,S,inverter,power,7200,between,false,true,false
    expect:
      format: csv
      rows: |
        start_s,device_id,origin_id
        0,A,S
        0,B,S
        3600,A,plant
        3600,B,plant
        3600,C,plant
        7200,A,A
