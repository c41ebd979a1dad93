models:
  - name: clock_checks
    description: >-
      One row per plant, signal and month with clear days, comparing their centre with the sun's.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: signal
        data_type: varchar
        description: "{{ doc('signal') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: clear_day_count
        data_type: integer
        description: Clear days that were compared.
      - name: offset_minutes
        data_type: double
        description: >-
          Median minutes by which the readings lag the sun; negative when they lead it.
      - name: tolerance_minutes
        data_type: double
        description: The lasting offset beyond which a warning is given.

unit_tests:
  - name: smooth_overcast_days_do_not_time_the_clock
    model: clock_checks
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
