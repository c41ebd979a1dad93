models:
  - name: string_box_days
    description: One row per string box and day on which any box of the plant has readings.
    data_tests:
      - one_row_per:
          name: string_box_days_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id, local_date]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: status
        data_type: varchar
        description: >-
          evaluated, or why there is no estimate: not_in_devices, no_string_count, frozen, no_data,
          curtailed, inverter_down, too_dark or region_too_small.
      - name: missing_strings
        data_type: integer
        description: Strings that carry no current; null without an estimate.
      - name: is_confirmed
        data_type: boolean
        description: Strings were also missing on the box's previous evaluated day.
      - name: energy_lost_kwh
        data_type: double
        description: >-
          AC energy that the missing strings would have made. Null where the plant's power is not
          known.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: missing_estimate
        data_type: double
        description: The count before rounding.
      - name: region
        data_type: varchar
        description: The group of boxes that it was compared with.
      - name: healthy_current_a
        data_type: double
        description: The current of one healthy string around noon.
      - name: lost_current_a
        data_type: double
        description: The current that the missing strings would have carried around noon.
      - name: lost_pct
        data_type: double
        description: The lost current as a share of the box's ideal current.

unit_tests:
  - name: a_fault_is_confirmed_on_its_second_evaluated_day
    model: string_box_days
    given:
      - input: source('settings', 'plants')
        rows: [{plant_key: 0, plant_id: north, tariff_per_kwh: 0.1}]
      - input: source('results', 'string_box_days')
        format: csv
        rows: |
          day_id,device_id,missing_strings,energy_lost_kwh
          0,A,1,20
          1,A,,
          2,A,1,30
          3,A,0,0
          4,A,2,50
    expect:
      format: csv
      rows: |
        local_date,is_confirmed,revenue_lost
        1970-01-01,false,2
        1970-01-02,false,
        1970-01-03,true,3
        1970-01-04,false,0
        1970-01-05,false,5
