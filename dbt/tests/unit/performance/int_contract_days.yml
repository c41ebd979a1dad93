unit_tests:
  # The meter has 98% of two equal inverters' 200 kWh. On day 2, B is known to be down.
  - name: the_meters_loss_counts_though_an_inverter_never_reports
    model: int_contract_days
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_contract_sums')
        format: csv
        rows: |
          day_id,run_device_id,run_from_s,is_excluded,is_above_threshold,sunlit_hours,paired_kwh
          1,,,false,true,5,100
          1,B,0,false,true,5,
          2,,,false,true,5,100
          2,B,0,false,true,5,
      - input: ref('int_event_parts')
        format: csv
        rows: |
          day_id,device_id,from_s,state,is_stopped,category,excused_share
          1,B,0,no_communication,false,no_data,0
          2,B,0,down,true,fault,0
      - input: ref('int_plant_days')
        format: csv
        rows: |
          plant_id,day_id,energy_kwh,coverage
          p,1,196,1
          p,2,98,1
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,is_priced
          1,A,true
          1,B,true
          2,A,true
          2,B,true
      - input: ref('int_device_days')
        format: csv
        rows: |
          day_id,device_id,energy_kwh,coverage,fleet_size
          1,A,100,1,2
          2,A,100,1,2
    expect:
      format: csv
      rows: |
        day_id,eligible_paired_kwh
        1,98
        2,98
