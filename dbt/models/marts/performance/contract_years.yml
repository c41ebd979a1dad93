models:
  - name: contract_years
    description: >-
      One row per contract year of a plant with a section `contract`, summed from contract_monthly
      as it stands now.
    data_tests:
      - one_row_per:
          name: contract_years_has_no_repeated_rows
          arguments: {columns: [plant_id, first_day]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: first_day
        data_type: date
        description: The first day of the year.
      - name: last_day
        data_type: date
        description: Its last day.
      - name: is_complete
        data_type: boolean
        description: >-
          The record reaches from its first day to its last. Otherwise the figures are those so far.
      - name: energy_kwh
        data_type: double
        description: Energy produced, on all days.
      - name: time_availability_pct
        data_type: double
        description: One less the down over the eligible kW-hours.
      - name: guaranteed_availability_pct
        data_type: double
        description: The guarantee.
      - name: down_hours_left
        data_type: double
        description: >-
          In a running year, the hours of the whole plant that may still be down before the
          guarantee is missed. Below zero it is lost.
      - name: pr_weather_corrected_pct
        data_type: double
        description: >-
          The performance ratio of the eligible intervals without excused curtailment, corrected to
          reference_temp_module_c.
      - name: guaranteed_pr_pct
        data_type: double
        description: Its guarantee.
      - name: reference_temp_module_c
        data_type: double
        description: The contract's, or else the year's module temperature weighted by irradiance.
      - name: epi_pct
        data_type: double
        description: >-
          The energy performance index, which is the measured energy over that of model_power.
      - name: epi_in_service_pct
        data_type: double
        description: The same without each inverter's stops and curtailment.
      - name: damages
        data_type: double
        description: >-
          The energy times (guarantee / availability - 1) times damages_per_kwh, from 0 to
          damages_cap.
      - name: damages_per_kwh
        data_type: double
        description: From the contract.
      - name: damages_cap
        data_type: double
        description: From the contract.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: eligible_hours
        data_type: double
        description: The hours that count, weighted by the inverters' size.
      - name: down_hours
        data_type: double
        description: Of those, the hours down.
      - name: excused_hours
        data_type: double
        description: The hours of excused stops, weighted by the inverters' size.
      - name: no_communication_hours
        data_type: double
        description: The hours without contact, weighted by the inverters' size.
      - name: min_irradiance_w_m2
        data_type: double
        description: The irradiance from which an hour counts.
      - name: excused_categories
        data_type: varchar
        description: The categories that the contract excuses.
      - name: maintenance_hours
        data_type: double
        description: Each inverter's yearly allowance for maintenance.
      - name: gamma_pct_per_c
        data_type: double
        description: The temperature coefficient by which the performance ratio is corrected.
