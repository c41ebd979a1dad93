models:
  - name: int_stop_losses
    description: >-
      The ledger's outages and curtailment, summed for each day and inverter, and for the plant.
    columns:
      - {name: outage_kwh, description: The energy lost to outages.}
      - {name: fault_revenue, description: The money lost to events of the category fault.}
      - name: unexcused_kwh
        description: >-
          What a contract counts against the operator.
      - name: fault_kwh
        description: >-
          What events of the category fault took.
