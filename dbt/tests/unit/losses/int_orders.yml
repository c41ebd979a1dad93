unit_tests:
  - name: strings_under_a_stopped_inverter_get_no_order
    model: int_orders
    given:
      - input: source('settings', 'devices')
        format: csv
        rows: |
          plant_id,device_id,parent_id
          p,B1,A
          p,B2,Z
      - {input: "ref('int_events')", rows: []}
      - input: ref('int_records')
        format: csv
        rows: |
          plant_id,last_day
          p,1970-01-10
      - input: ref('int_faults')
        format: csv
        rows: |
          plant_id,device_id,cause,opened_on,last_seen_on,closed_on
          p,A,inverter_down,1970-01-02,1970-01-06,
          p,B1,dead_strings,1970-01-03,1970-01-05,
          p,B2,dead_strings,1970-01-03,1970-01-05,1970-01-06
    expect:
      format: csv
      rows: |
        device_id,held_to
        A,1970-01-10
        B2,1970-01-05
