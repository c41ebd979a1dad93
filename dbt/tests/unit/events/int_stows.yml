unit_tests:
  - name: a_stow_goes_on_through_the_night
    model: int_stows
    given:
      - input: source('settings', 'plants')
        format: csv
        rows: |
          plant_id,plant_key
          p,0
      - input: source('tracker_stow', 'stow_spans')
        format: csv
        rows: |
          day_id,device_id,from_s,to_s,is_commanded,is_from_dawn,is_until_dusk
          1,plant,10,20,true,false,true
          2,plant,30,40,true,true,false
          2,plant,50,80,false,false,false
      - input: ref('loss_ledger')
        format: csv
        rows: |
          plant_id,local_date,cause,energy_lost_kwh
          p,1970-01-02,stow,5
          p,1970-01-03,stow,8
    expect:
      format: csv
      rows: |
        from_s,to_s,origin,lost_kwh
        10,40,status,7
        50,80,inferred,6
