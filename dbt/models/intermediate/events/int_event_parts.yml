models:
  - name: int_event_parts
    description: >-
      One row per device, day and run of like intervals in an event.
    columns:
      - {name: state, description: "{{ doc('int_state') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: origin, description: "{{ doc('int_origin') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: line, description: "{{ doc('int_line') }}"}
      - {name: ran_after, description: "{{ doc('int_ran_after') }}"}
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - {name: is_late_start, description: "{{ doc('int_is_late_start') }}"}
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
      - {name: contract_hours, description: "{{ doc('int_contract_hours') }}"}
      - {name: excused_share, description: The share of its hours that the contract excuses.}
      - {name: event_id, description: "{{ doc('int_event_id') }}"}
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
