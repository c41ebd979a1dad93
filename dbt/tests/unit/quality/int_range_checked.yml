unit_tests:
  # On 1 January S = 1412.1, and cos(60)^1.2 = 0.43528: GHI may reach 1022.0 and DHI 633.9.
  - name: irradiance_is_held_to_the_bsrn_limits_by_day_and_zeroed_at_night
    model: int_range_checked
    given:
      - {input: "ref('int_flows')", rows: []}
      - input: ref('stg_series')
        rows:
          - {series_id: 1, grid_id: 1, signal: ghi, is_irradiance: true}
          - {series_id: 2, grid_id: 1, signal: dhi, is_irradiance: true}
          - {series_id: 3, grid_id: 1, signal: ac_power, is_sunlit: true, lowest: -2, highest: 150}
      - input: ref('stg_sun')
        rows:
          - {day_id: 0, grid_id: 1, start_s: 0, zenith: 60, is_daylight: true, is_night: false}
          - {day_id: 0, grid_id: 1, start_s: 9, zenith: 120, is_daylight: false, is_night: true}
      - input: ref('stg_mended_readings')
        rows: []
      - input: source('logger_corrections', 'scale_days')
        rows: []
      - input: ref('int_intervals')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw
          1,0,0,1021
          1,0,0,1023
          1,0,0,-1
          1,0,9,-3
          2,0,0,633
          2,0,0,635
          3,0,0,151
          3,0,0,-3
          3,0,0,-1
          3,0,9,-1
    expect:
      format: csv
      rows: |
        series_id,start_s,value_raw,flag
        1,0,1021,
        1,0,1023,out_of_range
        1,0,-1,out_of_range
        1,9,-3,night
        2,0,633,
        2,0,635,out_of_range
        3,0,151,out_of_range
        3,0,-3,out_of_range
        3,0,-1,
        3,9,-1,night
