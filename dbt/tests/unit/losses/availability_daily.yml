unit_tests:
  - name: silent_hours_count_neither_as_up_nor_as_down
    model: availability_daily
    given:
      - {input: "ref('int_plant_days')", rows: []}
      - {input: "ref('int_device_days')", rows: []}
      - input: ref('int_plant_balance')
        format: csv
        rows: |
          day_id
          1
      - input: ref('int_stop_losses')
        format: csv
        rows: |
          day_id,device_id,outage_kwh
          1,A,30
      - input: ref('int_availability')
        format: csv
        rows: |
          day_id,device_id,sunlit_hours,down_hours,silent_hours,down_weight,known_weight
          1,A,10,2,2,2,4
          1,B,10,0,10,0,0
          2,A,10,10,0,4,4
    expect:
      format: csv
      rows: |
        device_id,energy_lost_kwh,time_availability_pct,irradiance_availability_pct
        A,30,75,50
        B,,,
        A,,0,0
