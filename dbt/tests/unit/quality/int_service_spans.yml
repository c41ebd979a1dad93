unit_tests:
  - name: a_signal_is_expected_from_its_first_day_to_the_plants_last_unless_it_was_retired
    model: int_service_spans
    given:
      - input: ref('int_plant_days')
        format: csv
        rows: |
          day_id
          1
          3
          9
      - input: ref('int_logged_days')
        format: csv
        rows: |
          plant_id,device_id,signal,day_id,has_value
          p,plant,ghi,1,true
          p,plant,ghi,9,true
          p,A,ac_power,3,true
          p,B,ac_power,1,true
      - input: source('settings', 'ratings')
        format: csv
        rows: |
          plant_id,device_id,first_day,last_day
          p,B,0,5
    expect:
      format: csv
      rows: |
        device_id,first_day,last_day
        plant,1,9
        A,3,9
        B,1,5
