unit_tests:
  - name: a_fault_needs_its_days_of_confirmation_and_snow_days_do_not_count
    model: int_faults
    given:
      - {input: "ref('int_battery_days')", rows: []}
      - input: ref('int_snow_days')
        format: csv
        rows: |
          plant_id,local_date
          p,1970-01-06
      - input: ref('int_stuck_days')
        format: csv
        rows: |
          plant_id,device_id,cause,local_date,is_faulty,days_to_confirm
          p,T1,stuck_tracker,1970-01-02,true,2
          p,T1,stuck_tracker,1970-01-03,true,2
          p,T1,stuck_tracker,1970-01-04,false,2
          p,T2,stuck_tracker,1970-01-05,true,2
          p,T2,stuck_tracker,1970-01-06,true,2
      - {input: "ref('int_sensor_days')", rows: []}
      - {input: "ref('int_dirty_days')", rows: []}
      - {input: "ref('int_string_spells')", rows: []}
      - {input: "ref('int_moved_strings')", rows: []}
      - {input: "ref('int_outages')", rows: []}
      - {input: "ref('int_withheld_ledgers')", rows: []}
      - {input: "source('device_shortfalls', 'lasting_faults')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,opened_on,closed_on,day_count
        T1,1970-01-02,1970-01-04,2
