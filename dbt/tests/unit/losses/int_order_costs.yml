unit_tests:
  # Half of a day with half the usual energy would have regained 20 kWh, so a whole usual day 80.
  - name: an_order_sums_its_hours_and_pays_for_a_visit
    model: int_order_costs
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - {input: "ref('int_order_days')", rows: []}
      - input: ref('int_orders')
        format: csv
        rows: |
          plant_id,order_id,device_id,cause,opened_on,last_seen_on,recent_first_day,recent_last_day,day_share
          p,a,A,inverter_down,1970-01-02,1970-01-03,1970-01-03,1970-01-03,0.5
      - input: ref('int_plant_balance')
        format: csv
        rows: |
          plant_id,day_id,local_date,expected_kwh
          p,1,1970-01-02,3000
          p,2,1970-01-03,1000
      - input: ref('int_daily_losses')
        format: csv
        rows: |
          day_id,order_id,lost_kwh,revenue_lost,regainable_kwh
          1,a,60,15,30
          2,a,40,10,20
          2,,7,7,7
    expect:
      format: csv
      rows: |
        energy_lost_kwh,revenue_lost,regainable_kwh,energy_lost_kwh_per_day,payback_days,priority
        100,25,50,80,12.5,urgent
