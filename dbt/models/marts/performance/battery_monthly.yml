models:
  - name: battery_monthly
    description: One row per month of a plant with a battery.
    data_tests:
      - one_row_per:
          name: battery_monthly_has_no_repeated_rows
          arguments: {columns: [plant_id, local_month]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: charge_kwh
        data_type: double
        description: What went into the battery.
      - name: discharge_kwh
        data_type: double
        description: What came out of the battery.
      - name: round_trip_efficiency_pct
        data_type: double
        description: >-
          Discharge over charge, allowing for the change of the state of charge. It needs four
          cycles.
      - name: capacity_kwh
        data_type: double
        description: What it would discharge from 100% to 0%. It needs battery_soc.
      - name: cycles
        data_type: double
        description: Discharge over that capacity, or else over the declared one.
