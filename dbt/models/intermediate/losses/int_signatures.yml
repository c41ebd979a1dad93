models:
  - name: int_signatures
    description: One row per order for a weak inverter that has DC signals or a temperature.
    columns:
      - {name: order_id, description: "{{ doc('int_order_id') }}"}
      - name: signature
        description: As in work_orders.
      - name: advice
        description: What the signals show and what to look for, in a sentence.
