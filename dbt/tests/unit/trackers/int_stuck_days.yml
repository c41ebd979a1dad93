unit_tests:
  - name: a_logged_angle_explains_the_power_of_its_inverter
    model: int_stuck_days
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,dc_capacity_kw
          p,100
      - input: source('settings', 'devices')
        format: csv
        rows: |
          plant_id,device_id,parent_id
          p,T1,A
      - input: ref('tracker_angle_days')
        format: csv
        rows: |
          plant_id,device_id,local_date,state
          p,T1,1970-01-02,failure
      - input: ref('tracker_days')
        format: csv
        rows: |
          plant_id,device_id,local_date,state
          p,A,1970-01-02,failure
          p,B,1970-01-02,failure
          p,C,1970-01-02,undefined
      - {input: "ref('tracker_loss_table')", rows: []}
      - {input: "ref('tracker_loss_daily')", rows: []}
      - {input: "source('tracker_stow', 'stow_spans')", rows: []}
      - {input: "ref('int_device_balance')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,is_faulty
        T1,true
        B,true
