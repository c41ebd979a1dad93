unit_tests:
  - name: the_plant_is_weighted_by_its_inverters_and_a_curtailed_one_is_not_down
    model: int_availability
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_plant_days')
        format: csv
        rows: |
          day_id
          1
      - {input: "ref('int_silent_days')", rows: []}
      - {input: "ref('int_device_days')", rows: []}
      - input: ref('int_unit_availability')
        format: csv
        rows: |
          day_id,device_id,kind,share,is_counted,sunlit_hours,contract_hours,weight
          1,A,inverter,0.5,true,10,8,6
          1,B,inverter,0.5,true,10,8,6
      - input: ref('int_event_parts')
        format: csv
        rows: |
          day_id,device_id,state,category,pool,is_stopped,excused_share,sunlit_hours,contract_hours,sunlit_weight
          1,A,down,fault,outage,true,0,2,1,2
          1,A,no_communication,no_data,,false,0,2,2,2
          1,B,down,curtailment,outage,true,1,4,4,3
    expect:
      format: csv
      rows: |
        device_id,down_hours,silent_hours,known_weight,contract_down_hours,excused_hours
        A,2,2,4,1,0
        B,0,0,6,0,4
        plant,1,1,5,0.5,2
