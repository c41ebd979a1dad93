models:
  - name: int_device_balance
    description: >-
      The hourly balance, summed for each day and device, with what could be assessed.
    columns:
      - name: expected_revenue
        description: >-
          The expected energy at the price of its hours.
      - name: metering
        description: >-
          daily, storage or export_limit where the output shows only some causes.
