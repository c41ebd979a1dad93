unit_tests:
  - name: repeated_stamps_merge_and_missing_ones_appear
    model: int_intervals
    given:
      - input: ref('int_series_days')
        rows:
          - {series_id: 1, day_id: 1, grid_id: 1, is_regular: false}
          - {series_id: 2, day_id: 1, grid_id: 1, is_regular: false}
      - input: ref('stg_series')
        rows: [{series_id: 1, signal: ghi}, {series_id: 2, signal: rain}]
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s
          1,1,0
          1,1,300
          1,1,600
          1,1,900
      - input: ref('stg_readings')
        format: csv
        rows: |
          series_id,day_id,start_s,jitter_s,value
          1,1,0,0,5
          1,1,0,0,5
          1,1,300,0,5
          1,1,300,0,6
          1,1,600,0,10
          1,1,600,0,10
          1,1,600,120,20
          2,1,0,0,1
          2,1,0,0,1
          2,1,0,60,2
          2,1,300,0,
          2,1,300,0,4
    expect:
      format: csv
      rows: |
        series_id,start_s,value_raw,is_conflict
        1,0,5,false
        1,300,,true
        1,600,15,false
        1,900,,false
        2,0,3,false
        2,300,4,false
        2,600,,false
        2,900,,false

  - name: two_files_some_seconds_apart_are_one_reading_or_a_conflict
    model: int_intervals
    given:
      - input: ref('int_series_days')
        rows:
          - {series_id: 1, day_id: 1, grid_id: 1, is_regular: false}
          - {series_id: 2, day_id: 1, grid_id: 1, is_regular: false}
      - input: ref('stg_series')
        rows: [{series_id: 1, signal: ghi}, {series_id: 2, signal: rain}]
      - input: ref('stg_sun')
        rows: [{day_id: 1, grid_id: 1, start_s: 0}, {day_id: 1, grid_id: 1, start_s: 300}]
      - input: ref('stg_readings')
        format: csv
        rows: |
          series_id,day_id,start_s,jitter_s,value,load_id
          1,1,0,0,500,1
          1,1,0,7,502,2
          1,1,300,0,500,1
          1,1,300,7,300,2
          2,1,0,0,3,1
          2,1,0,7,3,2
    expect:
      format: csv
      rows: |
        series_id,start_s,value_raw,is_conflict
        1,0,501,false
        1,300,,true
        2,0,3,false
        2,300,,false
