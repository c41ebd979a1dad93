models:
  - name: int_box_losses
    description: >-
      One row per day and faulty box, with its share of the ledger.
    columns:
      - name: short_kwh
        description: >-
          What an underperforming box lacked, which the ledger has as capacity or unexplained.
