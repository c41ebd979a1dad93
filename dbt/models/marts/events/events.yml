models:
  - name: events
    description: One row per stop, limit or loss of contact of a device. A kWh is in one event only.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: event_id
        data_type: varchar
        description: An id that stays the same while the device, the category and the start do.
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: started_at_utc
        data_type: timestamp
        description: The start of its first interval of daylight.
      - name: ended_at_utc
        data_type: timestamp
        description: The end of its last interval of daylight, so far.
      - name: started_at_local
        data_type: timestamp
        description: The start on the plant's clock.
      - name: ended_at_local
        data_type: timestamp
        description: The end on the plant's clock.
      - name: is_open
        data_type: boolean
        description: Whether it still went on at the plant's latest data.
      - name: category
        data_type: varchar
        description: fault, maintenance, grid, curtailment, weather, force_majeure or no_data.
      - name: origin
        data_type: varchar
        description: Who gave the category. It is user, status, or inferred from the readings.
      - name: code
        data_type: varchar
        description: >-
          The first status code of the event that status_codes.csv knows; else setpoint or stow for
          those.
      - name: note
        data_type: varchar
        description: The notes of its lines in events.csv.
      - name: sunlit_hours
        data_type: double
        description: Its hours in which an inverter should run; null where the readings cannot tell.
      - name: stopped_hours
        data_type: double
        description: Those of the sunlit hours in which the device made nothing.
      - name: energy_lost_kwh
        data_type: double
        description: The sum of its rows in hourly_losses; null on days without a ledger.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: recorded_by
        data_type: varchar
        description: Who gave the category, if events.csv says so.
      - name: recorded_at_utc
        data_type: timestamp
        description: When they did.
      - name: unpriced_kwh
        data_type: double
        description: "{{ doc('unpriced_kwh') }}"
