models:
  - name: contract_monthly
    description: One row per month and basis, with the figures that contracts name.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: The first day of the month.
      - name: basis
        data_type: varchar
        description: >-
          all_days; without_exclusions, which leaves out the days of exclusions.csv; or contract,
          which also applies the threshold and the excused categories of the section `contract`.
      - name: day_count
        data_type: integer
        description: Days with energy.
      - name: energy_kwh
        data_type: double
        description: Energy produced.
      - name: pr_pct
        data_type: double
        description: "{{ doc('pr_pct') }}"
      - name: pr_corrected_pct
        data_type: double
        description: "{{ doc('pr_corrected_pct') }}"
      - name: time_availability_pct
        data_type: double
        description: >-
          The share of the sunlit hours with contact in which inverters ran, weighted by their size.
      - name: energy_availability_pct
        data_type: double
        description: >-
          Production-based availability. Energy produced, as a share of itself and the energy lost
          to outages. The column of this name in availability_daily is light-weighted instead.
      - name: no_communication_pct
        data_type: double
        description: >-
          The share of sunlit hours without contact, which count neither as up nor as down.
      - name: excused_hours
        data_type: double
        description: >-
          The hours of stops that the contract excuses, weighted by the inverters' size. They count
          neither as up nor as down.
      - name: guaranteed_availability_pct
        data_type: double
        description: The guarantee, on the basis `contract`.
