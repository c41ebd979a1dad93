models:
  - name: repair_months
    description: One row per repair and month, with what it earned then.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: order_id
        data_type: varchar
        description: The order, as in work_orders.
      - name: repaired_on
        data_type: date
        description: The first day on the higher level.
      - name: local_month
        data_type: date
        description: The first day of the month.
      - name: regained_kwh
        data_type: double
        description: As in repairs, for this month.
      - name: regained_revenue
        data_type: double
        description: As in repairs, for this month.
      - name: unpriced_kwh
        data_type: double
        description: The part of regained_kwh that has no price, and so is not in regained_revenue.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
