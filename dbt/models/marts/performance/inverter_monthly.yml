models:
  - name: inverter_monthly
    description: One row per inverter in service and month in which the plant has data.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: day_count
        data_type: integer
        description: "{{ doc('day_count') }}"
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
        description: >-
          The mean daily coverage over the whole calendar month, with days without data as zero.
      - name: is_capacity_assumed
        data_type: boolean
        description: "{{ doc('is_capacity_assumed') }}"
