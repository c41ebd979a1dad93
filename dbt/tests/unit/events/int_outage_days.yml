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
          plant_id,day_id,device_id,origin_id,state,category,sunlit_hours,is_lasting,is_late_start,lost_kwh
          p,1,A,A,down,fault,1,true,false,10
          p,1,B,B,down,fault,1,false,false,10
          p,1,C,C,down,fault,2,false,false,10
          p,1,D,D,down,fault,2,false,true,10
          p,1,E,E,down,grid,5,true,false,10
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
        device_id,cause,hours,is_long,lost_kwh
        A,inverter_down,1,true,10
        B,inverter_down,1,false,10
        C,inverter_down,2,true,10
        D,inverter_down,2,false,10
