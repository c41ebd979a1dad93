unit_tests:
  - name: a_spell_passes_over_days_without_a_count
    model: int_string_spells
    given:
      - input: ref('string_box_days')
        format: csv
        rows: |
          plant_id,device_id,local_date,missing_strings,energy_lost_kwh
          p,B,1970-01-02,0,0
          p,B,1970-01-03,2,8
          p,B,1970-01-04,,
          p,B,1970-01-05,1,4
          p,B,1970-01-06,0,0
    expect:
      format: csv
      rows: |
        first_day,last_day,closed_on,evaluated_days,most_missing_strings,lost_kwh,is_start_unknown
        1970-01-03,1970-01-05,1970-01-06,2,2,12,false
