unit_tests:
  - name: a_spell_of_a_day_or_two_is_not_warned_of
    model: int_sensor_warnings
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: source('sensor_check', 'sensor_spells')
        format: csv
        rows: |
          device_id,signal,verdict,day_id,end_day,gain
          plant,poa,bad,1,3,0.5
          plant,poa,bad,10,13,0.5
    expect:
      format: csv
      rows: |
        first_day,last_day
        1970-01-11,1970-01-13
