unit_tests:
  - name: a_silent_zero_is_unknown_and_a_stop_is_a_share_of_the_meter
    model: int_output
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,series_id,grid_id,zero_band,is_priced
          1,A,1,1,1,true
          1,plant,2,1,1,true
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,start_s,interval_s
          1,1,0,600
          1,1,600,600
      - input: ref('int_readings')
        format: csv
        rows: |
          day_id,series_id,start_s,value
          1,1,600,0
          1,2,0,30
          1,2,600,40
      - input: ref('int_stops')
        format: csv
        rows: |
          day_id,device_id,kind,share,start_s,interval_s,state
          1,A,inverter,0.25,0,600,down
          1,A,inverter,0.25,600,600,no_communication
      - {input: "source('tracker_stow', 'stow_spans')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,start_s,down_share,power_kw
        A,0,1,0
        plant,0,0.25,30
        plant,600,0,40
