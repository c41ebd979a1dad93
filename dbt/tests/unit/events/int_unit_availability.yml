unit_tests:
  - name: silent_hours_weigh_nothing_and_down_hours_weigh_their_irradiance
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
          day_id,grid_id,interval_s,corrected_poa,is_sunlit
          1,1,3600,0.25,true
          1,1,3600,0.5,true
          1,1,3600,1,true
      - input: ref('int_stops')
        format: csv
        rows: |
          day_id,device_id,state,interval_s,corrected_poa
          1,A,no_communication,3600,0.25
          1,A,down,3600,0.5
    expect:
      format: csv
      rows: |
        sunlit_hours,down_hours,silent_hours,down_weight,known_weight
        3,1,1,0.5,1.5
