unit_tests:
  - name: a_ledger_is_withheld_if_its_fits_want_much_more_than_the_ceiling
    model: int_withheld_ledgers
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          sound,0
          above,1
      - input: source('expected_energy', 'sound_levels')
        format: csv
        rows: |
          day_id,device_id,wanted_kwh
          1,A,104
          100001,A,106
          100002,A,
      - input: source('device_shortfalls', 'device_states')
        format: csv
        rows: |
          day_id,device_id,ceiling_kwh
          1,A,100
          100001,A,100
          100002,A,100
    expect:
      format: csv
      rows: |
        plant_id,wanted_kwh
        above,106
