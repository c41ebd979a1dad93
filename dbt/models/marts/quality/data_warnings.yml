models:
  - name: data_warnings
    description: One row per doubt about a plant's data or settings.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: kind
        data_type: varchar
        description: clock, unit, conflict, no_files, sensor, orientation, capacity, snow or unexplained.
      - name: signal
        data_type: varchar
        description: "{{ doc('signal') }}"
      - name: message
        data_type: varchar
        description: What was found and what to check.
