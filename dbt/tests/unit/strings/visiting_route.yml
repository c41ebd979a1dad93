unit_tests:
  # A thousandth of a degree of latitude is 111.2 m.
  - name: the_route_has_the_open_orders_for_strings_in_walking_order
    model: visiting_route
    given:
      - input: source('string_route', 'string_route')
        format: csv
        rows: |
          plant_id,device_id,place
          p,B1,2
          p,B2,1
          p,B3,3
      - input: ref('work_orders')
        format: csv
        rows: |
          plant_id,device_id,cause,is_open,status,latitude,longitude
          p,B1,dead_strings,true,open,0.001,0
          p,B2,dead_strings,true,open,0,0
          p,B3,dead_strings,false,closed,1,0
    expect:
      format: csv
      rows: |
        stop,device_id,total_m
        1,B2,0
        2,B1,111.2
