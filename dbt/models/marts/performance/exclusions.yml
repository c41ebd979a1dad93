models:
  - name: exclusions
    description: One row per line of exclusions.csv.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: started_at_local
        data_type: timestamp
        description: Its start, on the plant's clock.
      - name: ended_at_local
        data_type: timestamp
        description: Its end, which is the next midnight where it has no time.
      - name: reason
        data_type: varchar
        description: The reason that was given.
