unit_tests:
  - name: a_cause_that_was_not_assessed_is_null_and_a_withheld_ledger_has_no_figures
    model: int_device_balance
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,mount_type
          p,fixed
          q,fixed
      - input: ref('int_plant_days')
        format: csv
        rows: |
          plant_id,day_id,energy_kwh
          p,1,95
          q,100001,95
      - input: ref('int_withheld_ledgers')
        format: csv
        rows: |
          plant_id
          q
      - input: ref('int_units')
        format: csv
        rows: |
          day_id,device_id,kind,is_priced
          1,A,inverter,true
          100001,A,inverter,true
      - input: source('device_shortfalls', 'device_shortfalls')
        format: csv
        rows: |
          day_id,device_id,reference
          1,A,envelope
          100001,A,physics
      - input: source('expected_energy', 'device_expectations')
        format: csv
        rows: |
          day_id,device_id,expected_kwh,outage,strings,trackers,shading
          1,A,100,5,0,0,0
          100001,A,100,5,0,0,0
      - {input: "ref('int_device_days')", rows: []}
      - {input: "source('missing_strings', 'inverter_strings')", rows: []}
      - {input: "source('tracker_loss', 'tracker_loss_daily')", rows: []}
      - {input: "source('tracker_stow', 'stow_days')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id,expected_kwh,outage,strings,trackers,shading
        p,100,5,,0,
        q,,,,,
