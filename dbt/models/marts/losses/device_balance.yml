models:
  - name: device_balance
    description: >-
      One row per device and day. device_losses splits its loss by cause.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: >-
          An inverter, or plant on a day when the inverters were not metered.
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: reference
        data_type: varchar
        description: >-
          What it was measured against: peers_and_physics, physics (the measured irradiance), peers
          (the healthy inverters), or envelope (its own clear days, by which the weather of a day
          cannot be judged).
      - name: expected_kwh
        data_type: double
        description: >-
          What it would have made if healthy, clean, new and without a limit.
      - name: actual_kwh
        data_type: double
        description: >-
          What it made in the intervals that could be compared.
      - name: peer_ratio_pct
        data_type: double
        description: >-
          Its output for each kW of DC, over that of the healthy inverters of its orientation; null
          without such peers.
      - name: ceiling_kwh
        data_type: double
        description: >-
          The most that its rating gives in the measured irradiance, or facing the sun of a clear
          sky. expected_kwh never passes it.
