models:
  - name: int_recoveries
    description: One row per step up within an order or at its end. See repairs.
    columns:
      - name: meter_ids
        description: The ledger's devices that gained.
      - name: unrepaired_share
        description: The share of their output that they would make without it.
      - name: relapsed_on
        description: The first day of the next order of that device and cause.
