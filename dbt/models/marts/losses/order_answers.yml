models:
  - name: order_answers
    description: One row per answer to a work order, or new note on it.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: order_id
        data_type: varchar
        description: The order, as in work_orders.
      - name: line
        data_type: integer
        description: Its line in order_notes.csv. The last one holds.
      - name: status
        data_type: varchar
        description: open, acknowledged, done or dismissed.
      - name: note
        data_type: varchar
        description: What the user wrote with it.
      - name: answered_at_utc
        data_type: timestamp
        description: When it was given.
      - name: answered_by
        data_type: varchar
        description: The user, if a proxy in front of the dashboard named one.
      - name: ticket
        data_type: varchar
        description: The ticket that was given with it.
