models:
  - name: device_losses
    description: >-
      One row per device, day and cause. The devices sum to loss_ledger, and the causes to a
      device's expected less its actual energy in device_balance.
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
      - name: cause_order
        data_type: integer
        description: >-
          The order in which the causes are taken, from 1.
      - name: cause
        data_type: varchar
        description: >-
          curtailment, outage, snow, derating, clipping, strings, trackers, capacity, shading,
          stow, soiling, degradation or unexplained.
      - name: energy_lost_kwh
        data_type: double
        description: >-
          What removing this cause would regain once those before it are gone; null where it could
          not be assessed. Only unexplained can be negative.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: unpriced_kwh
        data_type: double
        description: "{{ doc('unpriced_kwh') }}"
