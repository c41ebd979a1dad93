unit_tests:
  # The plateau of day 2 cost nothing, and the stop of day 3 was under snow.
  - name: a_days_loss_is_shared_out_and_a_stop_goes_on_through_the_night
    model: int_event_parts
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_plant_days')
        format: csv
        rows: |
          day_id
          1
          2
          3
      - {input: "ref('int_whole_day_runs')", rows: []}
      - {input: "ref('int_unit_availability')", rows: []}
      - {input: "ref('int_units')", rows: []}
      - input: ref('int_snow_days')
        format: csv
        rows: |
          day_id,device_id
          3,A
      - input: ref('int_device_balance')
        format: csv
        rows: |
          day_id,meter_id,outage,curtailment
          1,A,100,0
          2,A,50,0
          3,A,0,0
      - input: ref('int_event_runs')
        format: csv
        rows: |
          day_id,device_id,meter_id,pool,state,category,origin,from_s,ran_before,ran_after,claim,price_per_kwh
          1,A,A,outage,down,grid,status,10,2,3,1,2
          1,A,A,outage,down,fault,inferred,20,5,0,3,-1
          2,A,A,outage,down,fault,inferred,30,0,4,1,1
          2,A,A,curtailment,limited,curtailment,inferred,40,2,2,1,1
          3,A,A,outage,down,fault,inferred,50,0,0,1,1
    expect:
      format: csv
      rows: |
        from_s,lost_kwh,revenue_lost,event_number
        10,25,50,1
        20,75,-75,2
        30,50,50,2
