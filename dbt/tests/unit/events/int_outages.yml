unit_tests:
  - name: a_stop_lasts_until_the_device_is_seen_to_run_and_one_brief_trip_is_none
    model: int_outages
    given:
      - input: ref('int_plant_days')
        format: csv
        rows: |
          plant_id,day_id,energy_kwh
          p,40,1
      - input: ref('int_outage_days')
        format: csv
        rows: |
          plant_id,device_id,cause,local_date,hours,is_long,has_recovered,has_run,day_share
          p,A,inverter_down,1970-01-02,5,true,false,true,0.5
          p,A,inverter_down,1970-01-04,9,true,false,false,1
          p,A,inverter_down,1970-01-05,,,,true,
          p,B,inverter_down,1970-01-02,0.5,false,true,true,0.1
    expect:
      format: csv
      rows: |
        device_id,opened_on,last_seen_on,closed_on,stop_count,recent_from
        A,1970-01-02,1970-01-04,1970-01-05,1,1970-01-02
