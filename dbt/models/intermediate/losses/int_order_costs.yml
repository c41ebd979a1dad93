models:
  - name: int_order_costs
    description: >-
      One row per order, with its energy, money and priority as work_orders describes them.
    columns:
      - {name: order_id, description: "{{ doc('int_order_id') }}"}
      - {name: energy_lost_kwh, description: The energy lost so far.}
      - name: energy_lost_kwh_per_day
        description: The energy that a repair would regain on a coming day.
      - {name: revenue_lost, description: "{{ doc('int_revenue_lost') }}"}
      - name: revenue_lost_per_day
        description: The money that a repair would regain on a coming day.
      - {name: regainable_kwh, description: "{{ doc('int_regainable_kwh') }}"}
      - {name: regainable_revenue, description: "{{ doc('int_regainable_revenue') }}"}
      - {name: unpriced_kwh, description: The lost energy that has no price.}
      - {name: payback_days, description: The days in which a repair pays for the visit.}
      - {name: priority, description: "urgent, planned or watch."}
      - name: has_cleared
        description: It is a single stop that ended by itself.
