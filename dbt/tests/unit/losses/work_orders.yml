unit_tests:
  - name: strings_under_a_stopped_inverter_get_no_order_and_the_last_answer_counts
    model: work_orders
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,tariff_per_kwh
          p,0.25
      - input: source('settings', 'devices')
        format: csv
        rows: |
          plant_id,device_id,parent_id
          p,B1,A
          p,B2,Z
      - input: ref('int_faults')
        format: csv
        rows: |
          plant_id,device_id,cause,opened_on,last_seen_on,closed_on,lost_kwh
          p,A,inverter_down,1970-01-02,1970-01-06,,100
          p,B1,dead_strings,1970-01-03,1970-01-05,,10
          p,B2,dead_strings,1970-01-03,1970-01-05,1970-01-06,10
      - input: source('settings', 'order_notes')
        format: csv
        rows: |
          plant_id,line,device_id,cause,opened_on,last_seen_on,status,note
          p,1,A,inverter_down,1970-01-02,1970-01-02,acknowledged,seen
          p,2,A,inverter_down,1970-01-02,1970-01-03,dismissed,planned
      - {input: "ref('int_price_days')", rows: []}
      - {input: "ref('int_events')", rows: []}
      - {input: "ref('int_plant_days')", rows: []}
      - {input: "ref('int_limited_days')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,status,note,revenue_lost
        A,dismissed,planned,25
        B2,closed,,2.5
