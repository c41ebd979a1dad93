unit_tests:
  # The inverter is down on days 1 to 3 and runs on day 4. On day 8 a trip takes half of its
  # output, which is an eighth of the four days since.
  - name: a_long_stop_and_the_trip_after_it_each_have_their_recovery
    model: int_recoveries
    given:
      - {input: "ref('int_dead_strings')", rows: []}
      - {input: "source('settings', 'devices')", rows: []}
      - input: ref('int_order_costs')
        rows: [{order_id: a, has_cleared: false}]
      - input: ref('int_orders')
        format: csv
        rows: |
          order_id,cause,opened_on,last_seen_on,closed_on,stop_count,long_stop_ends
          a,inverter_down,1970-01-02,1970-01-09,1970-01-09,2,[1970-01-05]
      - input: ref('int_order_days')
        format: csv
        rows: |
          order_id,day_id,local_date,lost_kwh,lost_share
          a,1,1970-01-02,100,1
          a,2,1970-01-03,100,1
          a,3,1970-01-04,100,1
          a,8,1970-01-09,50,0.5
    expect:
      format: csv
      rows: |
        repaired_on,is_whole,before_pct,after_pct
        1970-01-05,false,0,100
        1970-01-09,true,87.5,100
