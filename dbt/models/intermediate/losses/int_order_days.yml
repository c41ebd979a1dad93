models:
  - name: int_order_days
    description: One row per order and day on which the ledger books a loss to it.
    columns:
      - {name: order_id, description: "{{ doc('int_order_id') }}"}
      - {name: lost_kwh, description: "{{ doc('int_lost_kwh') }}"}
      - {name: regainable_kwh, description: "{{ doc('int_regainable_kwh') }}"}
      - {name: regainable_revenue, description: "{{ doc('int_regainable_revenue') }}"}
      - name: lost_share
        description: >-
          The share that it took of what its meters would have made without it and the causes before
          it.
      - name: meter_ids
        description: The ledger's devices that bore the loss.
