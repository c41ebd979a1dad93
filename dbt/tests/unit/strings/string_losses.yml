unit_tests:
  - name: moved_strings_lose_nothing
    model: string_losses
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_moved_strings')
        format: csv
        rows: |
          plant_id,device_id,first_day,last_day
          p,B2,1970-01-02,1970-01-02
      - {input: "ref('int_box_losses')", rows: []}
      - input: ref('string_box_days')
        format: csv
        rows: |
          plant_id,device_id,local_date,missing_strings,energy_lost_kwh,revenue_lost
          p,B1,1970-01-02,1,8,2
          p,B2,1970-01-02,3,,
    expect:
      format: csv
      rows: |
        period,mean_missing_strings,energy_lost_kwh,revenue_lost,unpriced_box_days
        day,1,8,2,0
        month,1,8,2,0
        year,1,8,2,0
