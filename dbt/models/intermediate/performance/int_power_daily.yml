models:
  - name: int_power_daily
    description: >-
      One row per power series and day, with energy and the sums behind the performance ratios.
    columns:
      - {name: energy_kwh, description: "{{ doc('int_energy_kwh') }}"}
      - {name: filled_kwh, description: "{{ doc('int_filled_kwh') }}"}
      - {name: priced_kwh, description: "{{ doc('int_priced_kwh') }}"}
      - {name: priced_revenue, description: "{{ doc('int_priced_revenue') }}"}
      - {name: dim_kwh, description: "{{ doc('int_dim_kwh') }}"}
      - {name: coverage, description: "{{ doc('int_coverage') }}"}
      - {name: paired_kwh, description: "{{ doc('int_paired_kwh') }}"}
      - {name: paired_kwh_m2, description: "{{ doc('int_paired_kwh_m2') }}"}
      - {name: bifacial_paired_kwh, description: "{{ doc('int_bifacial_paired_kwh') }}"}
      - {name: bifacial_kwh_m2, description: "{{ doc('int_bifacial_kwh_m2') }}"}
      - {name: corrected_paired_kwh, description: "{{ doc('int_corrected_paired_kwh') }}"}
      - {name: corrected_kwh_m2, description: "{{ doc('int_corrected_kwh_m2') }}"}
      - {name: is_temp_modelled, description: "{{ doc('int_is_temp_modelled') }}"}
