models:
  - name: int_event_intervals
    description: >-
      One row per interval of a stop, a limit or a loss of contact. `pool` is the cause in the
      model that holds its loss, on the meter `meter_id`.
