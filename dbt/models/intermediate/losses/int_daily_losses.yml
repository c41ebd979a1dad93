models:
  - name: int_daily_losses
    description: >-
      The hourly losses, summed for each day, device, cause, order and event.
    columns:
      - {name: cause, description: The ledger's cause.}
      - {name: order_id, description: "{{ doc('int_order_id') }}"}
      - {name: event_id, description: "{{ doc('int_event_id') }}"}
      - {name: lost_kwh, description: "{{ doc('int_lost_kwh') }}"}
      - {name: revenue_lost, description: "{{ doc('int_revenue_lost') }}"}
      - {name: regainable_kwh, description: "{{ doc('int_regainable_kwh') }}"}
      - {name: regainable_revenue, description: "{{ doc('int_regainable_revenue') }}"}
      - name: unpriced_kwh
        description: >-
          The part that revenue_lost leaves out.
      - name: wanted_revenue
        description: As regainable_revenue, without the hours of a negative price.
      - name: contracted_kwh
        description: >-
          The part in the intervals that a contract counts.
