models:
  - name: int_box_losses
    description: >-
      One row per day and faulty box, with its share of the ledger.
    columns:
      - {name: lost_kwh, description: "{{ doc('int_lost_kwh') }}"}
      - {name: revenue_lost, description: "{{ doc('int_revenue_lost') }}"}
      - {name: short_revenue, description: The value of a weak box's shortfall.}
      - name: short_kwh
        description: >-
          What an underperforming box lacked, which the ledger has as capacity or unexplained.
