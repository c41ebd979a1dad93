unit_tests:
  - name: the_last_answer_counts_and_finds_its_order_by_the_days
    model: work_orders
    given:
      - {input: "source('settings', 'plants')", rows: [{plant_id: p}]}
      - {input: "source('settings', 'devices')", rows: []}
      - input: ref('int_orders')
        format: csv
        rows: |
          plant_id,order_id,device_id,cause,opened_on,last_seen_on
          p,a,A,inverter_down,1970-01-02,1970-01-03
      - {input: "ref('int_order_costs')", rows: [{order_id: a}]}
      - {input: "ref('int_signatures')", rows: []}
      - {input: "ref('int_order_days')", rows: []}
      - {input: "ref('int_plant_balance')", rows: []}
      - input: source('settings', 'order_notes')
        format: csv
        rows: |
          plant_id,line,device_id,cause,opened_on,last_seen_on,status,note
          p,1,A,inverter_down,1970-01-02,1970-01-02,acknowledged,seen
          p,2,A,inverter_down,1970-01-02,1970-01-03,dismissed,planned
    expect:
      rows: [{status: dismissed, note: planned}]
