unit_tests:
  - name: a_sensor_that_was_judged_bad_gives_no_irradiance_but_the_rest_stays
    model: int_sound_weather
    given:
      - input: ref('int_weather')
        format: csv
        rows: |
          day_id,ghi,temp_air
          1,500,20
          2,50,20
      - input: source('sensor_check', 'unused_sensor_days')
        format: csv
        rows: |
          day_id,signal
          1,poa
          2,ghi
    expect:
      format: csv
      rows: |
        day_id,ghi,temp_air
        1,500,20
        2,,20
