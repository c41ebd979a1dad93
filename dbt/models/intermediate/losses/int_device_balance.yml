models:
  - name: int_device_balance
    description: >-
      One row per day and device of the ledger, with its balance and what could be assessed.
    columns:
      - {name: has_strings, description: Dead strings could be assessed.}
      - {name: has_trackers, description: Stuck trackers could be assessed.}
      - {name: has_stow, description: Stow could be assessed.}
      - {name: reference, description: "{{ doc('int_reference') }}"}
      - {name: ceiling_kwh, description: The most that the rating and the sky could give.}
      - {name: peer_ratio, description: Its output against its peers'.}
      - name: smallest_own_step
        description: The smallest lasting loss of this device alone that would show.
      - name: smallest_shared_step
        description: The smallest lasting loss of all devices that would show.
      - {name: reference_days, description: "{{ doc('int_reference_days') }}"}
      - {name: has_soiling, description: Soiling could be assessed.}
      - {name: has_degradation, description: Degradation could be assessed.}
      - {name: expected_kwh, description: "{{ doc('int_expected_kwh') }}"}
      - {name: actual_kwh, description: "{{ doc('int_actual_kwh') }}"}
      - name: neighbour_kwh
        description: The energy that the neighbouring plants' output suggests.
      - name: expected_revenue
        description: >-
          The expected energy at the price of its hours.
      - name: metering
        description: >-
          daily, storage or export_limit where the output shows only some causes.
