models:
  - name: int_plant_days
    description: >-
      One row per plant and day, with power from the plant's meter or else the sum of its inverters.
    columns:
      - {name: dc_capacity_kw, description: "{{ doc('int_dc_capacity_kw') }}"}
      - {name: rain_mm, description: The day's rain.}
      - {name: energy_kwh, description: "{{ doc('int_energy_kwh') }}"}
      - {name: filled_kwh, description: "{{ doc('int_filled_kwh') }}"}
      - {name: priced_kwh, description: "{{ doc('int_priced_kwh') }}"}
      - {name: priced_revenue, description: "{{ doc('int_priced_revenue') }}"}
      - {name: dim_kwh, description: "{{ doc('int_dim_kwh') }}"}
      - {name: paired_kwh, description: "{{ doc('int_paired_kwh') }}"}
      - name: theoretical_kwh
        description: The DC rating times the irradiation of those intervals.
      - {name: bifacial_paired_kwh, description: "{{ doc('int_bifacial_paired_kwh') }}"}
      - {name: bifacial_theoretical_kwh, description: The DC rating times that irradiation.}
      - {name: corrected_paired_kwh, description: "{{ doc('int_corrected_paired_kwh') }}"}
      - {name: corrected_theoretical_kwh, description: The DC rating times that irradiation.}
      - {name: is_temp_modelled, description: "{{ doc('int_is_temp_modelled') }}"}
      - {name: ghi_kwh_m2, description: "{{ doc('int_ghi_kwh_m2') }}"}
      - {name: poa_kwh_m2, description: "{{ doc('int_poa_kwh_m2') }}"}
      - {name: poa_modelled_share, description: "{{ doc('int_poa_modelled_share') }}"}
      - {name: temp_air_c, description: "{{ doc('int_temp_air_c') }}"}
      - {name: temp_air_min_c, description: "{{ doc('int_temp_air_min_c') }}"}
      - {name: temp_module_min_c, description: "{{ doc('int_temp_module_min_c') }}"}
      - {name: irradiance_coverage, description: "{{ doc('int_irradiance_coverage') }}"}
      - {name: clear_sky_index, description: "{{ doc('int_clear_sky_index') }}"}
      - {name: energy_source, description: The kind of device whose energy is the plant's.}
      - {name: coverage, description: "{{ doc('int_coverage') }}"}
      - name: dark_coverage
        description: "In the polar night, the share of the day that was logged."
