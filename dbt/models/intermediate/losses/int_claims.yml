models:
  - name: int_claims
    description: >-
      One row per day, meter and event or order to which some of the meter's losses belong.
    columns:
      - {name: meter_id, description: "{{ doc('int_meter_id') }}"}
      - {name: event_id, description: "{{ doc('int_event_id') }}"}
      - {name: order_id, description: "{{ doc('int_order_id') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - name: pool
        description: >-
          The cause in the model whose loss it draws on.
      - name: cause
        description: >-
          The cause that the ledger books.
      - name: from_s
        description: >-
          With to_s, the hours of an event; null for the whole day.
      - name: part
        description: >-
          Its weight among the claims on one loss.
