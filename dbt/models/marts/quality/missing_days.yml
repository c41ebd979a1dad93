models:
  - name: missing_days
    description: >-
      One row per run of whole days on which no file has a device's signal, from its first day of
      service to the plant's last data.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: signal
        data_type: varchar
        description: "{{ doc('signal') }}"
      - name: first_day
        data_type: date
        description: The first day that is missing.
      - name: last_day
        data_type: date
        description: The last such day.
      - name: day_count
        data_type: integer
        description: The days from the first to the last.
