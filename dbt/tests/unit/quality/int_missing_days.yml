unit_tests:
  - name: a_day_of_service_without_a_row_is_missing
    model: int_missing_days
    given:
      - input: ref('int_service_spans')
        format: csv
        rows: |
          plant_id,device_id,signal,first_day,last_day
          p,A,ac_power,1,3
      - input: ref('int_logged_days')
        format: csv
        rows: |
          plant_id,device_id,signal,day_id
          p,A,ac_power,1
          p,A,ac_power,3
    expect:
      format: csv
      rows: |
        day_id
        2
