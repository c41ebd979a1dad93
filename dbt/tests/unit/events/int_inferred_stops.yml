unit_tests:
  # Half of the plant is heard and makes 50 kW. On day 1 the meter has 50 kW more, on day 2 nothing
  # more, and on day 3 there is no meter. On day 4 the inverter logs a zero that the meter belies.
  - name: the_meter_tells_a_silent_inverter_that_runs_from_one_that_is_down
    model: int_inferred_stops
    given:
      - input: ref('int_idle_intervals')
        format: csv
        rows: |
          day_id,device_id,kind,evidence,start_s,interval_s,hours,part,is_running,is_bright,is_proof,is_curtailed,has_live_box,running_share,running_kw,whole_kw,excess_kw,expected_kw,ahead_share,turn_share
          1,A,inverter,power,0,3600,1,between,,true,true,false,false,0.5,50,100,50,50,0,0.5
          2,A,inverter,power,0,3600,1,between,,true,true,false,false,0.5,50,100,0,50,0,0.5
          3,A,inverter,power,0,3600,1,between,,true,true,false,false,0.5,50,100,,50,0,0.5
          4,A,inverter,power,0,3600,1,between,false,true,true,false,false,0.5,50,100,50,50,0,0.5
    expect:
      format: csv
      rows: |
        day_id,state
        1,no_communication
        2,down
        3,no_communication
        4,no_communication
