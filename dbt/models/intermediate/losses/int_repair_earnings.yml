models:
  - name: int_repair_earnings
    description: One row per repair and month in which it earned. See repair_months.
    columns:
      - {name: order_id, description: "{{ doc('int_order_id') }}"}
      - {name: repaired_on, description: "{{ doc('int_repaired_on') }}"}
      - {name: local_month, description: "{{ doc('int_local_month') }}"}
      - name: regained_kwh
        description: The energy that the unrepaired device would not have made.
      - {name: regained_revenue, description: Its value.}
      - {name: unpriced_kwh, description: The part that regained_revenue leaves out.}
