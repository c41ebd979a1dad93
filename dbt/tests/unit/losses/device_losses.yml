unit_tests:
  - name: a_cause_that_was_not_assessed_is_null_and_money_says_what_it_leaves_out
    model: device_losses
    given:
      - input: ref('int_changed_days')
        rows: [{day_id: 1}]
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,mount_type
          p,fixed
      - input: ref('int_device_balance')
        format: csv
        rows: |
          plant_id,day_id,device_id,reference
          p,1,A,envelope
      - input: source('hourly_ledger', 'ledger_days')
        rows: [{day_id: 1, device_id: A, meter_id: A}]
      - input: source('device_shortfalls', 'device_states')
        rows: [{day_id: 1, device_id: A}]
      - input: source('expected_energy', 'sound_levels')
        rows: [{day_id: 1, device_id: A}]
      - {input: "source('missing_strings', 'inverter_strings')", rows: []}
      - {input: "source('tracker_stow', 'stow_days')", rows: []}
      - {input: "source('tracker_loss', 'tracker_loss_daily')", rows: []}
      - input: ref('int_daily_losses')
        format: csv
        rows: |
          day_id,device_id,cause,lost_kwh,revenue_lost,unpriced_kwh
          1,A,outage,5,1,0
          1,A,outage,3,,3
    expect:
      format: csv
      rows: |
        cause,energy_lost_kwh,revenue_lost,unpriced_kwh
        curtailment,0,,0
        outage,8,1,3
        snow,0,,0
        derating,0,,0
        clipping,0,,0
        strings,,,0
        trackers,0,,0
        capacity,0,,0
        shading,,,0
        stow,0,,0
        soiling,,,0
        degradation,,,0
        unexplained,0,,0
