unit_tests:
  - name: the_finest_meters_are_read_on_the_coarser_of_their_grid_and_the_pyranometers
    model: int_tracker_signals
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,device_id,kind,signal,grid_id
          1,plant,plant,ac_power,2160000
          2,A,inverter,ac_power,2160000
          3,A,inverter,dc_power,2160000
          4,plant,plant,ghi,12960000
      - input: ref('int_series_daily')
        format: csv
        rows: |
          series_id,day_id,grid_id,daylight_valid_count
          1,1,2160000,9
          2,1,2160000,9
          3,1,2160000,9
          4,1,12960000,9
    expect:
      format: csv
      rows: |
        series_id,grid_id
        2,12960000
