unit_tests:
  - name: one_live_box_shows_a_run_and_it_takes_half_to_show_a_stop
    model: int_running
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,grid_id,evidence,zero_band,box_count,is_suspect
          1,A,1,boxes,1,4,true
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,parent_id,grid_id,signal,plant_key
          1,A,1,dc_current,0
          2,A,1,dc_current,0
      - input: ref('int_checked')
        format: csv
        rows: |
          day_id,series_id,start_s,value_raw
          1,1,0,9
          1,1,600,0
          1,2,600,0
          1,1,1200,0
      - {input: "ref('int_unit_power')", rows: []}
    expect:
      format: csv
      rows: |
        start_s,is_running
        0,true
        600,false
