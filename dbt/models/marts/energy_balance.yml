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
          ok; partial, when assessed_pct is under 90; or no_power or no_irradiance, when there is no
          balance.
      - name: expected_kwh
        data_type: double
        description: >-
          What the plant would have made in this light with no fault, no dirt and no limit.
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
          The share of daylight with measured power, or with measured irradiance if that is less.
      - name: reference_days
        data_type: integer
        description: >-
          The bright days, within 45 on either side, from which the sound plant's yield was learned.
