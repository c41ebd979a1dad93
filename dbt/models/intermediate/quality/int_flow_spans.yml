models:
  - name: int_flow_spans
    description: >-
      One row per reading of a battery, the grid or a load, for the batch and its neighbouring days.
      Counters are turned into power.
    columns:
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - {name: power_kw, description: "The mean power in that time, or the state of charge."}
