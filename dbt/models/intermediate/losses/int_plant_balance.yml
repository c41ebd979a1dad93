models:
  - name: int_plant_balance
    description: >-
      One row per plant and day that the ledger has booked.
    columns:
      - name: rest_kwh
        description: >-
          What the plant's energy has beyond its devices' hours of daylight.
      - name: curtailed_minutes
        description: >-
          The time in which curtailment took energy.
