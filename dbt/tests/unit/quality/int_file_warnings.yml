unit_tests:
  - name: stray_days_are_warned_of_by_year_and_stamps_in_the_future_are_not
    model: int_file_warnings
    given:
      - input: source('raw', 'files')
        format: csv
        rows: |
          plant_id,path,readable_sha256
          p,a.csv,x
      - input: source('raw', 'loads')
        format: csv
        rows: |
          load_id,plant_id,sha256
          1,p,x
      - input: source('raw', 'set_aside')
        format: csv
        rows: |
          load_id,day_id,reason
          1,1,stray
          1,2,stray
          1,400,stray
          1,900,future
      - {input: "source('raw', 'versions')", rows: []}
      - {input: "source('raw', 'series')", rows: []}
      - {input: "source('raw', 'series_days')", rows: []}
      - {input: "source('settings', 'sources')", rows: []}
      - {input: "source('settings', 'ratings')", rows: []}
      - {input: "source('logger_corrections', 'off_duty_days')", rows: []}
      - {input: "ref('int_series_daily')", rows: []}
      - {input: "ref('int_logged_totals')", rows: []}
    expect:
      format: csv
      rows: |
        first_day,last_day
        1970-01-02,1970-01-03
        1971-02-05,1971-02-05
