models:
  - name: event_log
    description: One row per line of events.csv that the last run applied.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: line
        data_type: integer
        description: Its line in the file.
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: category
        data_type: varchar
        description: As in events.
      - name: started_at_utc
        data_type: timestamp
        description: Its start.
      - name: ended_at_utc
        data_type: timestamp
        description: Its end, or the year 2200 if it goes on.
