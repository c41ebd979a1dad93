models:
  - name: int_order_costs
    description: >-
      One row per order, with its energy, money and priority as work_orders describes them.
    columns:
      - name: has_cleared
        description: It is a single stop that ended by itself.
