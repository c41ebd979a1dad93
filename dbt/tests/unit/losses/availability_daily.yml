unit_tests:
  # A is down for 2 of its 8 known hours. The plant has 0.5 x 2 of 10 - 0.5 x 2 hours down.
  - name: silent_hours_are_left_out_and_the_plant_is_weighted_by_its_inverters
    model: availability_daily
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_plant_days')
        format: csv
        rows: |
          day_id,energy_kwh
          1,100
      - input: ref('int_device_balance')
        format: csv
        rows: |
          day_id,meter_id,outage
          1,A,30
          1,B,0
      - input: ref('int_unit_availability')
        format: csv
        rows: |
          day_id,device_id,kind,share,is_counted,sunlit_hours,down_hours,silent_hours,down_weight,known_weight
          1,A,inverter,0.5,true,10,2,2,2,4
          1,B,inverter,0.5,true,10,0,0,0,6
      - {input: "ref('int_snow_days')", rows: []}
      - {input: "ref('int_silent_days')", rows: []}
      - {input: "ref('int_device_days')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,down_hours,no_communication_hours,energy_lost_kwh,time_availability_pct,energy_availability_pct
        A,2,2,30,75,50
        B,0,0,0,100,100
        plant,1,1,30,88.889,80
