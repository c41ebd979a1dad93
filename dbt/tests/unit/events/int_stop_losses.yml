unit_tests:
  - name: an_inverter_behind_a_meter_has_the_losses_of_its_events
    model: int_stop_losses
    given:
      - {input: "ref('int_event_parts')", rows: []}
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_events')
        format: csv
        rows: |
          event_id,device_id,category
          e,A,fault
          f,plant,grid
          g,plant,curtailment
      - input: ref('int_daily_losses')
        format: csv
        rows: |
          day_id,device_id,cause,event_id,lost_kwh
          1,plant,outage,e,30
          1,plant,outage,f,20
          1,plant,curtailment,g,70
          1,plant,soiling,,5
    expect:
      format: csv
      rows: |
        device_id,outage_kwh,fault_kwh
        A,30,30
        plant,50,30
