models:
  - name: excused_hours
    description: >-
      One row per month of a plant with a contract, and category of which it excuses stops.
    data_tests:
      - one_row_per:
          name: excused_hours_has_no_repeated_rows
          arguments: {columns: [plant_id, local_month, category]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: The first day of the month.
      - name: category
        data_type: varchar
        description: As in events.
      - name: excused_hours
        data_type: double
        description: The hours of such stops, weighted by the inverters' size.
