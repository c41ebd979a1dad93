unit_tests:
  - name: a_wash_is_due_from_the_best_interval_on
    model: int_dirty_days
    given:
      - input: source('soiling_fit', 'soiling_methods')
        format: csv
        rows: |
          plant_id,is_chosen,advice,best_interval_days,next_wash_date
          p,true,wash,30,1970-02-03
          q,true,never_wash,30,
      - input: source('soiling_fit', 'soiling_daily')
        format: csv
        rows: |
          plant_id,local_date,dirt_days
          p,1970-01-02,29
          p,1970-01-03,30
          p,1970-01-04,0
          q,1970-01-02,90
      - {input: "source('soiling_fit', 'cleaning_events')", rows: []}
    expect:
      format: csv
      rows: |
        local_date,is_faulty
        1970-01-02,false
        1970-01-03,true
        1970-01-04,false

  - name: a_wash_on_the_last_day_closes_the_order_and_leaves_its_days
    model: int_dirty_days
    given:
      - input: source('soiling_fit', 'soiling_methods')
        format: csv
        rows: |
          plant_id,is_chosen,advice,best_interval_days,next_wash_date,current_loss_pct
          p,true,wash,30,1970-02-03,0
      - input: source('soiling_fit', 'soiling_daily')
        format: csv
        rows: |
          plant_id,local_date,dirt_days
          p,1970-01-03,40
          p,1970-01-04,41
      - input: source('soiling_fit', 'cleaning_events')
        format: csv
        rows: |
          plant_id,first_day,last_day
          p,1970-01-04,1970-01-04
    expect:
      format: csv
      rows: |
        local_date,is_faulty
        1970-01-03,true
        1970-01-04,false
