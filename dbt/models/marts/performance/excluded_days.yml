models:
  - name: excluded_days
    description: One row per day of the record that exclusions.csv names.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: reason
        data_type: varchar
        description: The reasons given for it.
