unit_tests:
  - name: the_clear_sky_index_needs_both_halves_of_the_day
    model: int_weather_daily
    given:
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,is_daylight,is_morning,clear_ghi
          1,12960000,0,true,true,500
          1,12960000,1,true,false,500
          2,12960000,2,true,true,500
          2,12960000,3,true,false,500
      - input: ref('int_sound_weather')
        format: csv
        rows: |
          day_id,grid_id,start_s,ghi,is_ghi_filled
          1,12960000,0,250,false
          1,12960000,1,500,false
          2,12960000,2,250,false
      - {input: "ref('int_series_daily')", rows: []}
      - {input: "ref('int_series_days')", rows: []}
      - {input: "ref('stg_series')", rows: []}
      - {input: "source('plane_conditions', 'plane')", rows: []}
    expect:
      format: csv
      rows: |
        day_id,ghi_kwh_m2,irradiance_coverage,clear_sky_index
        1,0.75,1,0.75
        2,0.25,0.5,
