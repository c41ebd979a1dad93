unit_tests:
  - name: a_day_of_service_without_a_row_is_missing
    model: int_missing_days
    given:
      - input: ref('int_service_spans')
        format: csv
        rows: |
          plant_id,device_id,signal,first_day,last_day
          p,A,ac_power,27,32
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal
          1,p,A,ac_power
      - input: ref('int_series_months')
        format: sql
        rows: select 1 as series_id, 0 as day_id, [27, 29] as day_ids
      - input: ref('int_daily_totals')
        format: csv
        rows: |
          plant_id,device_id,quantity,day_id
          p,A,ac_power,30
    expect:
      format: csv
      rows: |
        day_id
        28
        31
        32
