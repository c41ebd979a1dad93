unit_tests:
  - name: moved_strings_lose_nothing
    model: string_losses
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,tariff_per_kwh
          p,0.25
      - input: ref('int_moved_strings')
        format: csv
        rows: |
          plant_id,device_id,first_day,last_day
          p,B2,1970-01-02,1970-01-02
      - input: ref('string_box_days')
        format: csv
        rows: |
          plant_id,device_id,local_date,missing_strings,energy_lost_kwh
          p,B1,1970-01-02,1,8
          p,B2,1970-01-02,3,24
      - {input: "ref('int_price_days')", rows: []}
    expect:
      format: csv
      rows: |
        period,mean_missing_strings,energy_lost_kwh,revenue_lost
        day,1,8,2
        month,1,8,2
        year,1,8,2
