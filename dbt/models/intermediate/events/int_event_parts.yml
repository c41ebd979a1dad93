models:
  - name: int_event_parts
    description: >-
      One row per day and run of an event, with its share of the ledger. Events, availability, the
      outages and curtailment of the ledger, and the orders for stops are all sums of these rows.
