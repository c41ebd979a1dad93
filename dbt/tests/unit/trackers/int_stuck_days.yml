unit_tests:
  - name: a_logged_angle_explains_the_power_of_its_inverter
    model: int_stuck_days
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key,dc_capacity_kw
          p,0,100
      - input: source('settings', 'devices')
        format: csv
        rows: |
          plant_id,device_id,parent_id
          p,T1,A
      - input: source('logged_angles', 'tracker_angle_days')
        format: csv
        rows: |
          day_id,device_id,state
          1,T1,failure
      - input: source('tracker_failures', 'tracker_days')
        format: csv
        rows: |
          plant_id,device_id,local_date,state
          p,A,1970-01-02,failure
          p,B,1970-01-02,failure
          p,C,1970-01-02,undefined
      - {input: "source('stuck_angle_losses', 'tracker_loss_table')", rows: []}
      - {input: "source('tracker_stow', 'stow_spans')", rows: []}
    expect:
      format: csv
      rows: |
        device_id,is_faulty
        T1,true
        B,true

  - name: a_stow_on_another_day_does_not_contradict_the_plants_own_signal
    model: int_stuck_days
    given:
      - {input: "source('settings', 'plants')", rows: [{plant_id: p, plant_key: 0}]}
      - {input: "source('settings', 'devices')", rows: []}
      - {input: "source('logged_angles', 'tracker_angle_days')", rows: []}
      - {input: "source('stuck_angle_losses', 'tracker_loss_table')", rows: []}
      - input: source('tracker_failures', 'tracker_days')
        format: csv
        rows: |
          plant_id,device_id,local_date,state
          p,plant,1970-01-02,failure
          p,plant,1970-01-10,working
      - input: source('tracker_stow', 'stow_spans')
        format: csv
        rows: |
          day_id,device_id,is_from_dawn,is_until_dusk,is_commanded
          9,plant,true,true,false
    expect:
      format: csv
      rows: |
        local_date,is_faulty
        1970-01-02,true
        1970-01-10,true
