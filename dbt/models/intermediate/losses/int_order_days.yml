models:
  - name: int_order_days
    description: One row per order and day on which the ledger books a loss to it.
    columns:
      - name: lost_share
        description: >-
          The share that it took of what its meters would have made without it and the causes before
          it.
      - name: meter_ids
        description: The ledger's devices that bore the loss.
