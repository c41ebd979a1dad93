unit_tests:
  - name: silent_hours_count_neither_as_up_nor_as_down
    model: availability_daily
    given:
      - {input: "ref('int_plant_days')", rows: []}
      - {input: "ref('int_device_days')", rows: []}
      - input: ref('int_availability')
        format: csv
        rows: |
          day_id,device_id,sunlit_hours,down_hours,silent_hours,down_weight,known_weight,outage_kwh
          1,A,10,2,2,2,4,30
          1,B,10,0,10,0,0,0
    expect:
      format: csv
      rows: |
        device_id,energy_lost_kwh,time_availability_pct,energy_availability_pct
        A,30,75,50
        B,,,
