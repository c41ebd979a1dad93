models:
  - name: int_event_intervals
    description: >-
      One row per interval of a stop, a limit or a loss of contact. `pool` is the sum of `meter_id`
      in the ledger that holds its loss, and `weight` its claim on that.
