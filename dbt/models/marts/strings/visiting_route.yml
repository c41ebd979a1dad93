models:
  - name: visiting_route
    description: >-
      The open string orders of each plant, in an order that keeps the way short. Boxes without a
      position come last, by inverter.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: stop
        data_type: integer
        description: The place in the route, from 1.
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: order_id
        data_type: varchar
        description: The order in work_orders.
      - name: latitude
        data_type: double
        description: "{{ doc('latitude') }}"
      - name: longitude
        data_type: double
        description: "{{ doc('longitude') }}"
      - name: leg_m
        data_type: double
        description: The straight distance from the stop before.
      - name: total_m
        data_type: double
        description: The distance from the first stop.
