unit_tests:
  # The contract has 1 of 8 - 3 hours down, and 10 kWh lost beside 100 - 10.
  - name: each_basis_leaves_out_its_own_days_and_hours
    model: contract_monthly
    given:
      - {input: "ref('int_contract_days')", rows: []}
      - {input: "source('settings', 'ratings')", rows: []}
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,has_contract
          p,true
      - input: ref('int_plant_days')
        format: csv
        rows: |
          plant_id,day_id,energy_kwh,dim_kwh
          p,1,100,10
          p,2,50,0
      - input: ref('excluded_days')
        format: csv
        rows: |
          plant_id,local_date
          p,1970-01-03
      - input: ref('int_availability')
        format: csv
        rows: |
          plant_id,device_id,day_id,sunlit_hours,down_hours,silent_hours,contract_hours,contract_down_hours,contract_silent_hours,excused_hours
          p,plant,1,10,4,0,8,1,0,3
          p,plant,2,10,5,0,8,5,0,0
      - input: ref('int_stop_losses')
        format: csv
        rows: |
          device_id,day_id,outage_kwh,unexcused_kwh
          plant,1,25,10
          plant,2,25,25
      - input: ref('int_plant_balance')
        format: csv
        rows: |
          day_id
          1
          2
    expect:
      format: csv
      rows: |
        basis,energy_kwh,time_availability_pct,energy_availability_pct
        all_days,150,55,75
        without_exclusions,100,60,80
        contract,100,80,90
