unit_tests:
  # Each inverter lacks half of its strings from day 3 on. A makes what it made before, and C half
  # of it.
  - name: strings_whose_loss_the_output_does_not_show_were_moved
    model: int_moved_strings
    given:
      - input: source('settings', 'devices')
        format: csv
        rows: |
          plant_id,device_id,parent_id,kind
          p,B,A,string_box
          q,D,C,string_box
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,plant_id,device_id,signal,interval_s
          1,p,B,dc_current,3600
          2,q,D,dc_current,3600
      - input: ref('int_string_spells')
        format: csv
        rows: |
          plant_id,device_id,cause,first_day,last_day,evaluated_days
          p,B,missing_strings,1970-01-04,1970-01-05,2
          q,D,missing_strings,1970-01-04,1970-01-05,2
      - input: ref('int_series_daily')
        format: csv
        rows: |
          series_id,day_id,value_sum
          1,1,100
          1,2,100
          1,3,50
          1,4,50
          2,100001,100
          2,100002,100
          2,100003,50
          2,100004,50
      - input: source('missing_strings', 'inverter_strings')
        format: csv
        rows: |
          day_id,device_id,missing_strings,string_count
          1,A,0,10
          2,A,0,10
          3,A,5,10
          4,A,5,10
          100001,C,0,10
          100002,C,0,10
          100003,C,5,10
          100004,C,5,10
      - input: ref('int_plant_days')
        format: csv
        rows: |
          plant_id,day_id,poa_kwh_m2,energy_kwh
          p,1,5,80
          p,2,5,80
          p,3,5,80
          p,4,5,80
          q,100001,5,80
          q,100002,5,80
          q,100003,5,40
          q,100004,5,40
      - {input: "ref('int_device_days')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,is_missing
        B,true
