unit_tests:
  - name: sunlit_hours_weigh_their_irradiance
    model: int_unit_availability
    given:
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,grid_id
          1,A,1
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
