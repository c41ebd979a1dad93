unit_tests:
  - name: a_signal_is_expected_from_its_first_day_to_the_plants_last_unless_it_was_retired
    model: int_service_spans
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal
          1,p,plant,ghi
          2,p,A,ac_power
      - input: ref('int_series_months')
        format: csv
        rows: |
          series_id,first_day,last_day
          1,1,9
          2,3,3
      - input: ref('int_daily_totals')
        format: csv
        rows: |
          plant_id,device_id,quantity,day_id,amount
          p,B,ac_power,1,5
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
