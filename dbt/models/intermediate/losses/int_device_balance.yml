models:
  - name: int_device_balance
    description: One row per day and device of the ledger, with the sums of its hourly balance.
    columns:
      - {name: reference, description: "{{ doc('int_reference') }}"}
      - {name: ceiling_kwh, description: The most that the rating and the sky could give.}
      - {name: expected_kwh, description: "{{ doc('int_expected_kwh') }}"}
      - {name: actual_kwh, description: "{{ doc('int_actual_kwh') }}"}
      - {name: neighbour_kwh, description: The energy that the neighbouring plants' output suggests.}
      - {name: expected_revenue, description: The value of expected_kwh.}
      - {name: held_kwh, description: The energy lost to curtailment and clipping.}
      - name: spare_kwh
        description: The part of held_kwh that a limit on the whole plant took.
      - {name: free_kwh, description: The part of actual_kwh from hours without either.}
      - {name: price_per_kwh, description: The mean price of actual_kwh.}
