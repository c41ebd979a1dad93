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
        grid_id,sunlit_hours,is_best
        1,1,true
        2,2,false

  - name: sunlit_hours_weigh_their_irradiance
    model: int_sunlit_days
    given:
      - input: ref('int_daylight')
        format: csv
        rows: |
          day_id,grid_id,interval_s,corrected_poa,is_sunlit,is_contracted
          1,1,3600,0.03125,false,false
          1,1,3600,0.0625,true,false
          1,1,3600,1,true,true
    expect:
      format: csv
      rows: |
        sunlit_hours,contract_hours,weight
        2,1,1.0625
