unit_tests:
  - name: a_meters_stop_is_that_of_its_inverters_as_far_as_they_are_seen
    model: int_event_intervals
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,kind,share,grid_id,is_priced,is_counted
          1,plant,plant,1,12960000,true,true
          1,A,inverter,0.25,12960000,false,false
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,start_s,interval_s,corrected_poa
          1,12960000,0,3600,1
          1,12960000,3600,3600,1
      - input: ref('int_stops')
        format: csv
        rows: |
          day_id,device_id,start_s,state,category
          1,plant,0,down,fault
          1,A,0,down,fault
      - input: source('device_sums', 'device_limits')
        format: csv
        rows: |
          day_id,device_id,start_s,held_by
          1,plant,3600,plateau
      - {input: "source('tracker_stow', 'stow_spans')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,start_s,meter_id,pool,category,own_part
        plant,0,plant,outage,fault,0.75
        A,0,plant,outage,fault,0.25
        plant,3600,plant,curtailment,curtailment,1
