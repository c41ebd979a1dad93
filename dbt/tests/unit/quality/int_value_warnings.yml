unit_tests:
  - name: power_far_below_the_rating_or_often_out_of_range_doubts_its_unit
    model: int_value_warnings
    given:
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,ac_kw,is_sunlit
          1,sound,plant,ac_power,100,true
          2,low,plant,ac_power,100,true
          3,high,plant,ac_power,100,true
      - input: ref('int_series_months')
        format: csv
        rows: |
          series_id,day_id,peak,daylight_count,best_coverage,logged_count,out_of_range_count
          1,0,5,70,1,144,0
          2,100000,0.08,70,1,144,0
          3,200000,90,70,0.57,144,30
      - {input: "ref('int_series_daily')", rows: []}
      - {input: "ref('int_counter_spans')", rows: []}
      - {input: "ref('int_daily_totals')", rows: []}
      - {input: "source('logger_corrections', 'logger_warnings')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id,kind
        low,unit
        high,unit
