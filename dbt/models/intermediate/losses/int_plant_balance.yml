models:
  - name: int_plant_balance
    description: >-
      One row per plant and day that the ledger has booked.
    columns:
      - {name: expected_kwh, description: "{{ doc('int_expected_kwh') }}"}
      - {name: actual_kwh, description: "{{ doc('int_actual_kwh') }}"}
      - {name: expected_revenue, description: The value of expected_kwh.}
      - {name: reference, description: "{{ doc('int_reference') }}"}
      - name: rest_kwh
        description: >-
          What the plant's energy has beyond its devices' hours of daylight.
      - name: curtailed_minutes
        description: >-
          The time in which curtailment took energy.
