unit_tests:
  - name: a_few_missing_inverters_are_scaled_up_and_many_leave_a_gap
    model: int_plant_power
    given:
      - input: ref('int_plant_days')
        format: csv
        rows: |
          day_id,energy_source
          1,inverter
      - input: ref('stg_series')
        format: csv
        rows: |
          series_id,interval_s
          1,600
          2,600
          3,600
          4,600
      - input: ref('int_device_days')
        format: csv
        rows: |
          series_id,day_id,kind,fleet_size
          1,1,inverter,5
          2,1,inverter,5
          3,1,inverter,5
          4,1,inverter,5
      - input: ref('int_measured')
        format: csv
        rows: |
          series_id,day_id,start_s,value
          1,1,0,10
          2,1,0,10
          3,1,0,10
          4,1,0,10
          1,1,600,10
          2,1,600,10
          3,1,600,10
    expect:
      format: csv
      rows: |
        start_s,power_kw
        0,50
