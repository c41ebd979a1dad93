unit_tests:
  - name: a_days_price_is_weighted_by_its_irradiance
    model: int_price_days
    given:
      - input: ref('int_prices')
        format: csv
        rows: |
          plant_id,day_id,grid_id,start_s,price_per_kwh
          p,1,1,0,8
          p,1,1,1,-2
          p,2,1,0,8
          p,2,1,1,
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,start_s,interval_s,corrected_poa
          1,1,0,3600,0.25
          1,1,1,3600,1
          2,1,0,3600,0.25
          2,1,1,3600,1
    expect:
      format: csv
      rows: |
        day_id,mean_price_per_kwh
        1,0
        2,
