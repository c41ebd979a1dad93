models:
  - name: int_stuck_days
    description: >-
      One row per decided day of each logged tracker and power signal.
    columns:
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: is_faulty, description: "{{ doc('int_is_faulty') }}"}
      - {name: days_to_confirm, description: "{{ doc('int_days_to_confirm') }}"}
      - {name: depth, description: "{{ doc('int_depth') }}"}
      - {name: finding, description: "{{ doc('int_finding') }}"}
