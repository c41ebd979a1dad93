unit_tests:
  - name: only_whole_days_are_excluded_days
    model: excluded_days
    given:
      - input: ref('plant_daily')
        format: csv
        rows: |
          plant_id,local_date
          p,1970-01-02
          p,1970-01-03
          p,1970-01-04
          p,1970-01-05
      - input: ref('exclusions')
        format: csv
        rows: |
          plant_id,started_at_local,ended_at_local,reason
          p,1970-01-03 00:00,1970-01-05 00:00,grid
          p,1970-01-05 10:00,1970-01-05 12:00,test
      - {input: "ref('availability_daily')", rows: []}
    expect:
      format: csv
      rows: |
        local_date,reason
        1970-01-03,grid
        1970-01-04,grid
