unit_tests:
  - name: the_grid_with_irradiance_gives_the_sunlit_hours
    model: int_sunlit_days
    given:
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,interval_s,poa,is_sunlit
          1,1,3600,500,true
          1,1,3600,10,false
          1,2,7200,,true
    expect:
      format: csv
      rows: |
        day_id,sunlit_hours
        1,1
