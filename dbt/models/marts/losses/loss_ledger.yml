models:
  - name: loss_ledger
    description: >-
      One row per plant, day and cause. A day's rows sum to its expected less its actual energy in
      energy_balance.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: cause_order
        data_type: integer
        description: The order in which the causes are taken, from 1.
      - name: cause
        data_type: varchar
        description: >-
          curtailment, outage, snow, derating, clipping, strings, trackers, capacity, shading,
          stow, soiling, degradation or unexplained.
      - name: status
        data_type: varchar
        description: >-
          assessed; or not_assessed, when its inputs are missing and any loss lies in unexplained.
      - name: energy_lost_kwh
        data_type: double
        description: >-
          What removing this cause would regain once those before it are gone. Unexplained is
          negative when the plant beat its expectation.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: unpriced_kwh
        data_type: double
        description: "{{ doc('unpriced_kwh') }}"
