unit_tests:
  - name: a_rescaled_reading_shows_what_was_logged_and_a_fill_its_method
    model: int_labelled_readings
    given:
      - {input: "ref('stg_series')", rows: []}
      - {input: "ref('stg_readings')", rows: []}
      - input: ref('int_readings')
        format: csv
        rows: |
          series_id,day_id,start_s,value_raw,value,flag,fill_method
          1,1,0,5,5,,
          1,2,86400,,7,missing,interpolated
      - input: source('logger_corrections', 'scale_days')
        format: csv
        rows: |
          series_id,day_id,factor
          1,1,1000
      - {input: "ref('stg_mended_readings')", rows: []}
    expect:
      format: csv
      rows: |
        value_raw,value,quality_before_filling,quality
        5000,5,rescaled,rescaled
        ,7,missing,interpolated
