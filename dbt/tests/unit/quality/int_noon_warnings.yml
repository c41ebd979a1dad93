unit_tests:
  - name: a_few_clear_days_prove_only_a_plain_error_of_the_clock
    model: int_noon_warnings
    given:
      - input: ref('int_clock_months')
        format: csv
        rows: |
          plant_id,signal,local_month,offset_minutes,tolerance_minutes,clear_day_count
          many,ghi,2024-06-01,20,15,5
          few,ghi,2024-06-01,20,15,2
          plain,ghi,2024-06-01,60,15,2
          sound,ghi,2024-06-01,10,15,9
      - {input: "source('logger_corrections', 'logger_warnings')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id
        many
        plain
