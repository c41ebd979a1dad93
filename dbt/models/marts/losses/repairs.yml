models:
  - name: repairs
    description: >-
      One row per step up within an order or at its end, whoever or whatever brought it about.
      Washes, sensors and stops that cleared by themselves have none.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: order_id
        data_type: varchar
        description: The order, as in work_orders.
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: cause
        data_type: varchar
        description: The cause of its order.
      - name: repaired_on
        data_type: date
        description: The first day on the higher level.
      - name: before_pct
        data_type: double
        description: What the fault left of the healthy output before.
      - name: after_pct
        data_type: double
        description: What it leaves since.
      - name: is_whole
        data_type: boolean
        description: It closed the order, unlike a partial repair or a long stop that trips follow.
      - name: regained_kwh
        data_type: double
        description: >-
          What the device has made since beyond what it would have made as it was, for up to a year
          or until the fault came back. Null for shade.
      - name: regained_revenue
        data_type: double
        description: That energy at the prices of its days.
      - name: unpriced_kwh
        data_type: double
        description: The part of regained_kwh that has no price, and so is not in regained_revenue.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
