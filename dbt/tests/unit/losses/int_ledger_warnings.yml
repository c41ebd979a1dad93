unit_tests:
  - name: a_withheld_ledger_and_a_fading_sensor_are_warned_of
    model: int_ledger_warnings
    given:
      - input: ref('int_withheld_ledgers')
        format: csv
        rows: |
          plant_id,first_day,last_day,wanted_kwh
          p,1970-01-02,1970-01-03,100
      - input: ref('int_records')
        format: csv
        rows: |
          plant_id
          q
          r
      - input: source('expected_energy', 'degradation_rates')
        format: csv
        rows: |
          plant_id,device_id,status
          q,plant,sensor_drift
          r,plant,ok
      - {input: "ref('int_daily_losses')", rows: []}
      - {input: "ref('int_plant_balance')", rows: []}
      - {input: "source('device_shortfalls', 'sensor_drift')", rows: []}
      - {input: "source('device_shortfalls', 'reference_warnings')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id,kind
        p,ceiling
        q,sensor
