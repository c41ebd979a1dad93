unit_tests:
  - name: a_gap_runs_between_its_sound_neighbours_and_the_night_is_none
    model: int_gaps
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,signal,grid_id,interval_s,is_sunlit
          1,ghi,1,600,true
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_night
          1,1,0,false
          1,1,600,false
          1,1,1200,false
          1,1,1800,false
          1,1,2400,true
      - input: ref('int_measured')
        format: csv
        rows: |
          series_id,day_id,start_s,flag
          1,1,0,
          1,1,600,missing
          1,1,1200,frozen
          1,1,1800,
          1,1,2400,missing
      - {input: "ref('int_series_days')", rows: []}
    expect:
      format: csv
      rows: |
        start_s,before_s,after_s
        600,0,1800
        1200,0,1800
