models:
  - name: soiling_costs
    description: >-
      One row per method and washing interval, which is the cost curve, and one per method and
      policy.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: method
        data_type: varchar
        description: robust, the default; linear, the method of Gobbo (2022); or station.
      - name: policy
        data_type: varchar
        description: >-
          interval for the curve; else best, actual, every_14_days, every_21_days, at_5_pct_loss or
          never.
      - name: interval_days
        data_type: integer
        description: Days from a cleaning to the next wash.
      - name: washes_per_year
        data_type: double
        description: Washes that the policy makes.
      - name: energy_lost_kwh_per_year
        data_type: double
        description: Energy that dirt then costs.
      - name: cost_per_year
        data_type: double
        description: The washes and the lost energy together.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
