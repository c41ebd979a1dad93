unit_tests:
  - name: a_fault_sends_someone_out_after_an_hour_if_it_lasts_and_two_if_it_passes
    model: int_outage_days
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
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
      - {input: "ref('int_event_runs')", rows: []}
      - {input: "ref('int_unit_availability')", rows: []}
      - {input: "source('logger_corrections', 'off_duty_days')", rows: []}
      - {input: "source('settings', 'devices')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,cause,hours,is_long
        A,inverter_down,1,true
        B,inverter_down,1,false
        C,inverter_down,2,true
        D,inverter_down,2,false
