unit_tests:
  - name: a_fault_sends_someone_out_after_an_hour_if_it_lasts_and_two_if_it_passes
    model: int_outages
    given:
      - input: ref('int_records')
        rows: [{plant_id: p, last_metered_day: "1970-02-10"}]
      - {input: "ref('int_event_runs')", rows: []}
      - {input: "source('logger_corrections', 'off_duty_days')", rows: []}
      - {input: "source('settings', 'devices')", rows: []}
      - {input: "ref('int_unit_availability')", rows: []}
      - input: ref('int_event_parts')
        format: csv
        rows: |
          plant_id,day_id,device_id,owner_id,is_stopped,category,sunlit_hours,is_lasting,is_late_start
          p,1,A,A,true,fault,1,true,false
          p,1,B,B,true,fault,1,false,false
          p,1,C,C,true,fault,2,false,false
          p,1,D,D,true,fault,2,false,true
          p,1,E,E,true,grid,5,true,false
      - input: ref('int_availability')
        format: csv
        rows: |
          day_id,device_id,down_weight,known_weight
          1,D,1,10
    expect:
      format: csv
      rows: |
        device_id,cause
        A,inverter_down
        C,inverter_down

  # Nothing is known of A on day 2. B has one brief trip, and C one after a long stop.
  - name: a_stop_lasts_until_the_device_is_seen_to_run_and_one_brief_trip_is_none
    model: int_outages
    given:
      - input: ref('int_records')
        rows: [{plant_id: p, last_metered_day: "1970-02-10"}]
      - {input: "ref('int_event_runs')", rows: []}
      - {input: "source('logger_corrections', 'off_duty_days')", rows: []}
      - {input: "source('settings', 'devices')", rows: []}
      - {input: "ref('int_availability')", rows: []}
      - input: ref('int_event_parts')
        format: csv
        rows: |
          plant_id,day_id,device_id,owner_id,is_stopped,category,sunlit_hours,is_lasting,is_late_start
          p,1,A,A,true,fault,5,true,false
          p,3,A,A,true,fault,9,true,false
          p,1,B,B,true,fault,0.5,false,false
          p,1,C,C,true,fault,5,true,false
          p,2,C,C,true,fault,9,true,false
          p,3,C,C,true,fault,9,true,false
          p,9,C,C,true,fault,0.5,false,false
      - input: ref('int_unit_availability')
        format: csv
        rows: |
          day_id,device_id,sunlit_hours
          1,A,9
          4,A,9
          5,A,9
          4,C,9
    expect:
      format: csv
      rows: |
        device_id,opened_on,last_seen_on,closed_on,stop_count,recent_from,long_stop_ends
        A,1970-01-02,1970-01-04,1970-01-05,1,1970-01-02,
        C,1970-01-02,1970-01-10,1970-01-10,2,1969-12-27,[1970-01-05]
