unit_tests:
  - name: a_month_is_warned_of_beyond_three_percent_and_the_counters_step
    model: int_counter_warnings
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id
          1,p,A
          2,q,A
      - input: ref('int_counter_days')
        format: csv
        rows: |
          series_id,day_id,counter_kwh,power_kwh,least_step_kwh
          1,1,100,96.5,1
          2,100001,100,95,1
    expect:
      format: csv
      rows: |
        plant_id,kind
        q,counter
