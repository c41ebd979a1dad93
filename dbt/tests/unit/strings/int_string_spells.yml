unit_tests:
  - name: a_spell_passes_over_days_without_a_count
    model: int_string_spells
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: source('missing_strings', 'string_levels')
        format: csv
        rows: |
          day_id,box,device_id
          1,0,B
          2,0,B
          3,0,B
          4,0,B
          5,0,B
      - input: source('missing_strings', 'string_counts')
        format: csv
        rows: |
          day_id,box,missing_strings
          1,0,0
          2,0,2
          3,0,
          4,0,1
          5,0,0
    expect:
      format: csv
      rows: |
        first_day,last_day,closed_on,evaluated_days,most_missing_strings,is_start_unknown
        1970-01-03,1970-01-05,1970-01-06,2,2,false
