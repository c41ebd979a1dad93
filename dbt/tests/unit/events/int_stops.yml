unit_tests:
  - name: the_highest_device_that_is_down_as_a_whole_is_the_owner
    model: int_stops
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,kind,parent_id,share
          1,A,inverter,S,0.3
          1,B,inverter,S,0.3
          1,C,inverter,T,0.4
      - {input: "ref('int_prices')", rows: []}
      - input: ref('int_inferred_stops')
        format: csv
        rows: |
          day_id,device_id,start_s,state
          1,A,0,down
          1,B,0,down
          1,A,3600,down
          1,B,3600,down
          1,C,3600,down
          1,A,7200,down
      - {input: "ref('int_stated_stops')", rows: []}
      - {input: "ref('int_status')", rows: []}
    expect:
      format: csv
      rows: |
        start_s,device_id,owner_id
        0,A,S
        0,B,S
        3600,A,plant
        3600,B,plant
        3600,C,plant
        7200,A,A

  - name: a_word_outranks_the_readings_but_ok_hides_no_proved_stop
    model: int_stops
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,kind,parent_id,share
          1,A,inverter,S,0.3
          1,B,inverter,S,0.3
          1,C,inverter,T,0.4
      - {input: "ref('int_prices')", rows: []}
      - input: ref('int_inferred_stops')
        format: csv
        rows: |
          day_id,device_id,start_s,state,is_proved
          1,A,0,down,true
          1,B,0,down,false
          1,C,0,down,true
      - input: ref('int_stated_stops')
        format: csv
        rows: |
          day_id,device_id,start_s,state,category,origin
          1,A,0,down,grid,status
      - input: ref('int_status')
        format: csv
        rows: |
          day_id,device_id,category,from_s,to_s
          1,B,ok,0,600
          1,C,ok,0,600
    expect:
      format: csv
      rows: |
        device_id,category,origin,owner_id
        A,grid,status,A
        C,fault,inferred,C
