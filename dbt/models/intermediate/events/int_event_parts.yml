models:
  - name: int_event_parts
    description: >-
      One row per device, day and run of like intervals in an event.
    columns:
      - name: meter_id
        description: >-
          The device whose losses it draws on: itself, or the meter above an inverter without one.
      - name: meter_part
        description: >-
          Its share of that meter.
      - name: owner_id
        description: >-
          The highest device that was affected as a whole, which has the event.
      - name: pool
        description: >-
          The ledger's outage, curtailment or stow, whatever the category; null for a loss of
          contact.
      - name: is_stopped
        description: >-
          The device made nothing.
      - name: is_lasting
        description: >-
          It did not run again in that day's sun.
      - name: stop_number
        description: >-
          The same for a device's parts that have no running between them.
      - name: sunlit_weight
        description: >-
          Its irradiation, or its hours without a sensor.
