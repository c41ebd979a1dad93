unit_tests:
  # The clear-sky index goes from 0.5 to 1, so the middle is 0.75 of a clear sky of 800.
  - name: short_gaps_fill_and_the_edge_of_an_outage_does_not
    model: int_interpolated
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,signal,grid_id,interval_s,max_gap_intervals
          1,ghi,1,600,3
          2,temp_air,1,600,3
          3,ac_power,1,600,3
          4,temp_air,1,600,0
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,zenith,clear_ghi
          1,1,0,40,400
          1,1,600,40,800
          1,1,1200,40,900
      - input: ref('int_gaps')
        format: csv
        rows: |
          series_id,day_id,start_s,before_s,after_s
          1,1,600,0,1200
          2,1,600,0,1200
          3,1,600,0,1200
          4,1,600,0,1200
      - input: ref('int_measured')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          1,1,0,200
          1,1,1200,900
          2,1,0,10
          2,1,1200,13
          3,1,0,50
          3,1,1200,0
          4,1,0,10
          4,1,1200,13
    expect:
      rows: [{series_id: 1, value: 600}, {series_id: 2, value: 11.5}]
