models:
  - name: int_daily_losses
    description: >-
      The hourly losses, summed for each day, device, cause, order and event.
    columns:
      - name: unpriced_kwh
        description: >-
          The part that revenue_lost leaves out.
      - name: contracted_kwh
        description: >-
          The part in the intervals that a contract counts.
