models:
  - name: int_inverter_days
    description: >-
      One row per inverter and day of the plant's data, also where the inverter has no readings.
    columns:
      - {name: energy_kwh, description: "{{ doc('int_energy_kwh') }}"}
      - {name: coverage, description: "{{ doc('int_coverage') }}"}
      - {name: paired_kwh, description: "{{ doc('int_paired_kwh') }}"}
      - {name: theoretical_kwh, description: The DC rating times the irradiation of those intervals.}
      - {name: corrected_paired_kwh, description: "{{ doc('int_corrected_paired_kwh') }}"}
      - {name: corrected_theoretical_kwh, description: The same corrected for temperature.}
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - {name: dc_capacity_kw, description: "{{ doc('int_dc_capacity_kw') }}"}
      - {name: is_capacity_assumed, description: "{{ doc('int_is_capacity_assumed') }}"}
