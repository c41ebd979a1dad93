unit_tests:
  - name: the_fuller_source_of_a_signal_wins_the_day_and_a_counter_stands_in_for_power
    model: int_series_days
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,device_id,signal,grid_id
          1,plant,ghi,1
          2,plant,ghi,1
          3,plant,energy_counter,1
          -3,plant,ac_power,1
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s
          1,1,0
          1,1,1
          2,1,2
      - input: source('raw', 'series_days')
        format: csv
        rows: |
          series_id,day_id,row_count,slot_count,value_count
          1,1,2,2,1
          2,1,2,2,2
          3,2,1,1,1
      - {input: "ref('stg_shifts')", rows: []}
      - {input: "ref('stg_shifted_readings')", rows: []}
    expect:
      format: csv
      rows: |
        series_id,day_id
        2,1
        3,2
        -3,2
