unit_tests:
  - name: the_plant_is_under_snow_when_half_of_its_meters_are
    model: int_snow_days
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: source('device_shortfalls', 'device_states')
        format: csv
        rows: |
          day_id,device_id,is_snow
          1,A,true
          1,B,false
          2,A,true
          2,B,false
          2,C,false
    expect:
      format: csv
      rows: |
        day_id
        1
