models:
  - name: inverter_daily
    description: One row per inverter in service and day on which the plant has data.
    data_tests:
      - one_row_per:
          name: inverter_daily_has_no_repeated_rows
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
      - name: energy_kwh
        data_type: double
        description: "{{ doc('energy_kwh') }}"
      - name: pr_pct
        data_type: double
        description: "{{ doc('pr_pct') }}"
      - name: pr_corrected_pct
        data_type: double
        description: "{{ doc('pr_corrected_pct') }}"
      - name: specific_yield_kwh_per_kw
        data_type: double
        description: "{{ doc('specific_yield_kwh_per_kw') }}"
      - name: coverage_pct
        data_type: double
        description: "{{ doc('coverage_pct') }}"
      - name: is_capacity_assumed
        data_type: boolean
        description: "{{ doc('is_capacity_assumed') }}"
