unit_tests:
  - name: a_stop_sends_someone_out_after_an_hour_if_it_lasts_and_two_if_it_passes
    model: int_outage_days
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: ref('int_stops')
        format: csv
        rows: |
          day_id,device_id,origin_id,kind,state,start_s,interval_s,is_lasting,is_late_start
          1,A,A,inverter,down,0,3600,true,false
          1,B,B,inverter,down,0,3600,false,false
          1,C,C,inverter,down,0,7200,false,false
          1,D,D,inverter,down,0,7200,false,true
      - input: ref('availability_daily')
        format: csv
        rows: |
          plant_id,local_date,device_id,down_hours,energy_lost_kwh,energy_availability_pct
          p,1970-01-02,A,1,10,90
          p,1970-01-02,B,1,10,90
          p,1970-01-02,C,1,10,90
          p,1970-01-02,D,1,10,90
      - {input: "ref('int_unit_availability')", rows: []}
      - {input: "source('logger_corrections', 'off_duty_days')", rows: []}
      - {input: "source('settings', 'devices')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,cause,hours,is_long,lost_kwh
        A,inverter_down,1,true,10
        B,inverter_down,1,false,10
        C,inverter_down,2,true,10
        D,inverter_down,2,false,10
