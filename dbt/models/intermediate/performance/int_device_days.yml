models:
  - name: int_device_days
    description: One row per metered device and day, with the DC rating behind it.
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
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - {name: is_daily_total, description: The energy comes from a daily total.}
      - {name: detail_rank, description: "The rank of its kind, with the finest first."}
      - {name: fleet_size, description: The number of devices of its kind in the plant.}
      - {name: dc_capacity_kw, description: "{{ doc('int_dc_capacity_kw') }}"}
      - {name: is_capacity_assumed, description: "{{ doc('int_is_capacity_assumed') }}"}
