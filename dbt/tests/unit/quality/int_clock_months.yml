unit_tests:
  - name: smooth_overcast_days_do_not_time_the_clock
    model: int_clock_months
    given:
      - input: ref('stg_series')
        rows: [{series_id: 1, plant_id: north, signal: ghi, interval_s: 900}]
      - input: ref('int_clock_days')
        format: csv
        rows: |
          series_id,day_id,brightness,offset_minutes
          1,0,0.6,40
          1,1,0.62,30
          1,40,0.98,2
    expect:
      rows: [{local_month: 1970-02-01, clear_day_count: 1, offset_minutes: 2}]
