unit_tests:
  - name: a_day_counts_from_the_plants_least_minutes_on
    model: int_curtailed_days
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_key,curtailed_minutes
          0,30
      - input: ref('int_curtailed_intervals')
        format: csv
        rows: |
          day_id,device_id,from_s,to_s
          1,A,0,900
          1,A,900,1800
          1,B,0,600
          2,A,0,900
          2,B,0,900
    expect:
      format: csv
      rows: |
        day_id
        1
