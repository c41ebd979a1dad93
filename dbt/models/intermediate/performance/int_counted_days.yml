models:
  - name: int_counted_days
    description: >-
      One row per device and day without readings whose energy a lifetime counter knows. The
      counter's gain over the gap is shared among its days by their irradiation, or evenly.
    columns:
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - {name: energy_kwh, description: "{{ doc('int_energy_kwh') }}"}
      - {name: filled_kwh, description: "{{ doc('int_filled_kwh') }}"}
      - {name: coverage, description: "{{ doc('int_coverage') }}"}
