unit_tests:
  - name: a_day_of_service_without_a_reading_is_silent
    model: int_silent_days
    given:
      - {input: "source('settings', 'ratings')", rows: []}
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
      - input: ref('int_unit_availability')
        format: csv
        rows: |
          day_id,device_id,kind,is_counted
          1,A,inverter,false
          3,A,inverter,false
      - input: ref('int_service_spans')
        format: csv
        rows: |
          plant_id,device_id,signal,first_day,last_day
          p,A,ac_power,1,3
      - input: ref('int_sunlit_days')
        format: csv
        rows: |
          day_id,sunlit_hours,is_best
          2,9,true
          2,7,false
      - {input: "ref('int_device_days')", rows: []}
    expect:
      format: csv
      rows: |
        day_id,device_id,sunlit_hours
        2,A,9
