unit_tests:
  # One of 30 days is covered: 3,000 / 30 = 100 kWh, under 30 x 4 of 150 kWh/m2.
  - name: the_dated_budget_wins_and_is_cut_to_the_days_covered_and_scaled_by_the_weather
    model: budget_monthly
    given:
      - input: ref('plant_daily')
        format: csv
        rows: |
          plant_id,local_date,energy_kwh,coverage_pct,irradiance_coverage_pct,poa_kwh_m2
          p,2024-06-01,70,100,100,4
      - input: source('settings', 'budget')
        format: csv
        rows: |
          plant_id,month,energy_kwh,poa_kwh_m2
          p,06,9999,150
          p,2024-06,3000,150
      - input: ref('loss_ledger')
        format: csv
        rows: |
          plant_id,local_date,cause,energy_lost_kwh
          p,2024-06-01,outage,6
    expect:
      format: csv
      rows: |
        budget_kwh,covered_budget_kwh,weather_adjusted_kwh,gap_kwh,outage_kwh,allowance_kwh
        3000,100,80,-30,-6,-4
