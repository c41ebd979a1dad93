unit_tests:
  - name: an_exclusion_takes_its_last_day_too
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
      - input: source('settings', 'exclusions')
        format: csv
        rows: |
          plant_id,date,end_date,reason
          p,1970-01-03,1970-01-04,grid
      - {input: "ref('availability_daily')", rows: []}
    expect:
      format: csv
      rows: |
        local_date,reason
        1970-01-03,grid
        1970-01-04,grid
