models:
  - name: hourly_losses
    description: >-
      One row per device, hour, cause, order, event and kind of limit that lost energy. The rows of
      an hour sum to its expected less its actual energy in hourly_balance, and every other table's
      losses are sums of them.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: device_id
        data_type: varchar
        description: >-
          An inverter, or plant where the inverters were not metered.
      - name: hour_utc
        data_type: timestamp
        description: >-
          The start of an hour of the plant's clock; null for energy that has no hour, such as a
          daily total.
      - name: cause
        data_type: varchar
        description: >-
          As in loss_ledger.
      - name: order_id
        data_type: varchar
        description: >-
          The work order that the loss belongs to, if any.
      - name: event_id
        data_type: varchar
        description: >-
          The event that the loss belongs to, if any.
      - name: limit_kind
        data_type: varchar
        description: >-
          For curtailment: setpoint, export_limit, or inferred where no file has the limit's level.
      - name: energy_lost_kwh
        data_type: double
        description: "{{ doc('energy_lost_kwh') }}"
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: regainable_kwh
        data_type: double
        description: "{{ doc('regainable_kwh') }}"
      - name: regainable_revenue
        data_type: double
        description: "{{ doc('regainable_revenue') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
