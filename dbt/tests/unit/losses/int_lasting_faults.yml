unit_tests:
  - name: a_fault_costs_its_own_cause_up_to_the_day_before_it_closed
    model: int_lasting_faults
    given:
      - input: source('device_shortfalls', 'lasting_faults')
        format: csv
        rows: |
          plant_id,device_id,cause,opened_on,last_seen_on,closed_on,loss_ids
          p,A,lost_capacity,1970-01-03,1970-01-04,1970-01-05,[A]
      - input: ref('int_device_balance')
        format: csv
        rows: |
          plant_id,meter_id,local_date,capacity,outage,is_withheld
          p,A,1970-01-02,1,7,false
          p,A,1970-01-03,10,7,false
          p,A,1970-01-04,20,7,false
          p,A,1970-01-05,1,7,false
    expect:
      format: csv
      rows: |
        cause,lost_kwh,daily_kwh
        lost_capacity,30,15
