unit_tests:
  - name: the_plant_is_under_snow_when_half_of_its_meters_are
    model: int_snow_days
    given:
      - input: ref('int_device_balance')
        format: csv
        rows: |
          day_id,meter_id,is_snow
          1,A,true
          1,B,false
          2,A,true
          2,B,false
          2,C,false
    expect:
      format: csv
      rows: |
        day_id,device_id
        1,A
        1,plant
        2,A
