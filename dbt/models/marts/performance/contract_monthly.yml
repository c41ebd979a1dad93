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
          to outages.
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
      - name: eligible_hours
        data_type: double
        description: >-
          The hours that count, weighted by the inverters' size: those with contact that are not
          excused.
      - name: down_hours
        data_type: double
        description: Of those, the hours in which they were down.
      - name: no_communication_hours
        data_type: double
        description: The hours without contact, weighted likewise.
      - name: eligible_kw_hours
        data_type: double
        description: eligible_hours times the plant's DC rating.
      - name: down_kw_hours
        data_type: double
        description: down_hours times the plant's DC rating.
      - name: pr_energy_kwh
        data_type: double
        description: >-
          The energy of the eligible intervals with a measured irradiance and a module temperature.
          Only on the basis `contract`.
      - name: pr_reference_kwh
        data_type: double
        description: >-
          The DC rating times the irradiation of those intervals. Only on the basis `contract`.
      - name: temp_module_c
        data_type: double
        description: Their module temperature, weighted by irradiance. Only on the basis `contract`.
      - name: epi_energy_kwh
        data_type: double
        description: >-
          The energy of the intervals that have model_power. Only on the basis `contract`.
      - name: model_kwh
        data_type: double
        description: The model's energy in those intervals. Only on the basis `contract`.
      - name: in_service_energy_kwh
        data_type: double
        description: >-
          epi_energy_kwh without each inverter's stops and curtailment. Only on the basis
          `contract`.
      - name: in_service_model_kwh
        data_type: double
        description: model_kwh without their share of it. Only on the basis `contract`.
