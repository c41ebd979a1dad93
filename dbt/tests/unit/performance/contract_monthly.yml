unit_tests:
  - name: an_excluded_day_counts_on_one_basis_only
    model: contract_monthly
    given:
      - input: ref('int_plant_days')
        format: csv
        rows: |
          plant_id,day_id,energy_kwh
          p,1,100
          p,2,50
      - input: ref('excluded_days')
        format: csv
        rows: |
          plant_id,local_date
          p,1970-01-03
      - input: ref('availability_daily')
        format: csv
        rows: |
          plant_id,device_id,local_date,sunlit_hours,down_hours,no_communication_hours,energy_lost_kwh
          p,plant,1970-01-02,10,0,0,0
          p,plant,1970-01-03,10,5,0,50
    expect:
      format: csv
      rows: |
        basis,energy_kwh,time_availability_pct,energy_availability_pct
        all_days,150,75,75
        without_exclusions,100,100,100
