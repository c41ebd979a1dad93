unit_tests:
  # On day 1 the output is centred where the clear sky is. Day 2 has a cloud.
  - name: only_a_smooth_day_tells_the_clock
    model: int_clock_days
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,signal,grid_id
          1,ghi,1
      - input: ref('int_series_days')
        format: csv
        rows: |
          series_id,day_id,grid_id,is_lead
          1,1,1,true
          1,2,1,true
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_daylight,clear_ghi
          1,1,36000,true,256
          1,1,39600,true,512
          1,1,43200,true,256
          2,1,36000,true,256
          2,1,39600,true,512
          2,1,43200,true,256
      - input: ref('int_measured')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          1,1,36000,128
          1,1,39600,256
          1,1,43200,128
          1,2,36000,256
          1,2,39600,10
          1,2,43200,256
    expect:
      format: csv
      rows: |
        day_id,brightness,offset_minutes
        1,0.5,0
