models:
  - name: energy_balance
    description: One row per plant and day. loss_ledger splits its loss by cause.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: status
        data_type: varchar
        description: >-
          ok; partial, when assessed_pct is under 90; or, when there is no balance, no_power,
          no_irradiance for a day whose power and irradiance never coincide, or withheld for a
          plant whose fits break the ceiling of physics.
      - name: expected_kwh
        data_type: double
        description: >-
          What the plant would have made in this irradiance if healthy, clean, new and without a
          limit.
      - name: actual_kwh
        data_type: double
        description: >-
          What it made: energy_kwh of plant_daily.
      - name: energy_lost_kwh
        data_type: double
        description: Expected less actual energy.
      - name: assessed_pct
        data_type: double
        description: >-
          The share of daylight with measured power or, where the reference needs it and that is
          less, with measured irradiance.
      - name: reference_days
        data_type: integer
        description: >-
          The days of the record from which the healthy plant's yield was learned.
      - name: reference
        data_type: varchar
        description: >-
          What the largest device was measured against: peers_and_physics, physics (the measured
          irradiance), peers (the healthy inverters), or envelope (its own clear days, by which the
          weather of a day cannot be judged).
