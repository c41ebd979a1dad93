unit_tests:
  - name: without_irradiance_the_height_of_the_sun_says_what_is_sunlit
    model: int_daylight
    given:
      - {input: "source('settings', 'exclusions')", rows: []}
      - input: ref('stg_sun')
        format: csv
        rows: |
          day_id,grid_id,start_s,zenith,is_daylight,is_night
          1,1,0,40,true,false
          1,1,1,85,true,false
          1,1,2,81,true,false
          1,1,3,79,true,false
          1,1,4,120,false,true
      - input: source('plane_conditions', 'plane')
        format: csv
        rows: |
          day_id,grid_id,start_s,poa
          1,1,0,49
          1,1,1,50
      - {input: "ref('int_curtailed_intervals')", rows: []}
      - {input: "ref('int_limits')", rows: []}
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
    expect:
      format: csv
      rows: |
        start_s,is_sunlit
        0,false
        1,true
        2,false
        3,true
