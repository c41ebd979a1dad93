models:
  - name: plant_daily
    description: One row per plant and day that has data.
    data_tests:
      - one_row_per:
          name: plant_daily_has_no_repeated_rows
          arguments: {columns: [plant_id, local_date]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: energy_kwh
        data_type: double
        description: "{{ doc('energy_kwh') }}"
      - name: ghi_kwh_m2
        data_type: double
        description: "{{ doc('ghi_kwh_m2') }}"
      - name: poa_kwh_m2
        data_type: double
        description: "{{ doc('poa_kwh_m2') }}"
      - name: pr_pct
        data_type: double
        description: "{{ doc('pr_pct') }}"
      - name: pr_corrected_pct
        data_type: double
        description: "{{ doc('pr_corrected_pct') }}"
      - name: theoretical_energy_kwh
        data_type: double
        description: >-
          DC rating times plane-of-array irradiation over 1 kW/m2, for the intervals and devices
          that enter pr_pct.
      - name: specific_yield_kwh_per_kw
        data_type: double
        description: "{{ doc('specific_yield_kwh_per_kw') }}"
      - name: clear_sky_index
        data_type: double
        description: "{{ doc('clear_sky_index') }}"
      - name: coverage_pct
        data_type: double
        description: >-
          Share of the daylight intervals with valid, unfilled power; for a site without power,
          irradiance.
        data_tests:
          - within:
              name: plant_daily_coverage_pct_is_in_range
              arguments: {low: 0, high: 100}
      - name: irradiance_coverage_pct
        data_type: double
        description: Share of the daylight intervals with valid, unfilled irradiance.
      - name: is_curtailed
        data_type: boolean
        description: The ledger has curtailment for at least quality.curtailed_minutes.
      - name: curtailed_minutes
        data_type: double
        description: How long the ledger has curtailment on a curtailed day, by any kind of limit.
      - name: filled_energy_kwh
        data_type: double
        description: The part of energy_kwh that comes from filled gaps.
      - name: energy_source
        data_type: varchar
        description: >-
          The kind of device whose power was summed: plant, inverter, station or meter.
      - name: is_poa_modelled
        data_type: boolean
        description: Some or all of the plane-of-array irradiance was modelled from GHI.
      - name: is_temp_module_modelled
        data_type: boolean
        description: Some or all of the module temperature in pr_corrected_pct was modelled.
      - name: temp_air_c
        data_type: double
        description: Mean air temperature in degC.
      - name: rain_mm
        data_type: double
        description: Rain, as the mean of the plant's gauges.
      - name: pr_bifacial_pct
        data_type: double
        description: "{{ doc('pr_bifacial_pct') }}"
