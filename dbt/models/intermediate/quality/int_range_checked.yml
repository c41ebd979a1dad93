models:
  - name: int_range_checked
    description: >-
      The rows of int_intervals, flagged against physical limits, with the run length at which each
      would count as frozen.
    columns:
      - {name: value_raw, description: "{{ doc('int_value_raw') }}"}
      - {name: flag, description: "{{ doc('int_flag') }}"}
      - {name: frozen_samples, description: "{{ doc('int_frozen_samples') }}"}
