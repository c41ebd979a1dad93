unit_tests:
  - name: a_figure_is_restated_if_it_moved_appeared_or_vanished
    model: restatements
    given:
      - input: ref('closed_months')
        format: csv
        rows: |
          plant_id,local_month,statement
          p,2024-01-01,"{""figures"": {""a"": 1, ""b"": 2, ""c"": null, ""d"": 4, ""e"": null}}"
      - input: ref('month_figures')
        format: csv
        rows: |
          plant_id,local_month,figure,value
          p,2024-01-01,a,1
          p,2024-01-01,b,2.5
          p,2024-01-01,c,3
          p,2024-01-01,e,
          p,2024-01-01,f,6
    expect:
      format: csv
      rows: |
        figure,issued,change
        b,2,0.5
        c,,
        d,4,
