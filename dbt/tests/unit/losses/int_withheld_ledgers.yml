unit_tests:
  - name: a_ledger_is_withheld_above_its_ceiling_or_with_much_cut_off
    model: int_withheld_ledgers
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          sound,0
          above,1
          cut,2
      - input: source('expected_energy', 'device_expectations')
        format: csv
        rows: |
          day_id,device_id,expected_kwh,excess_kwh
          1,A,100,4
          100001,A,120,0
          200001,A,100,6
      - input: source('device_shortfalls', 'device_shortfalls')
        format: csv
        rows: |
          day_id,device_id,ceiling_kwh
          1,A,100
          100001,A,100
          200001,A,100
    expect:
      format: csv
      rows: |
        plant_id,wanted_kwh
        above,120
        cut,106
