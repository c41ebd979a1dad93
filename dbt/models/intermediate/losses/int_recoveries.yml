models:
  - name: int_recoveries
    description: One row per step up within an order or at its end. See repairs.
    columns:
      - {name: order_id, description: "{{ doc('int_order_id') }}"}
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: repaired_on, description: "{{ doc('int_repaired_on') }}"}
      - {name: is_whole, description: The repair closed the order.}
      - {name: before_pct, description: "The output before the repair, against a healthy device."}
      - {name: after_pct, description: "The output after the repair, against a healthy device."}
      - name: meter_ids
        description: The ledger's devices that gained.
      - name: unrepaired_share
        description: The share of their output that they would make without it.
      - name: relapsed_on
        description: The first day of the next order of that device and cause.
