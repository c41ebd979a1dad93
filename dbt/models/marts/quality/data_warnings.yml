models:
  - name: data_warnings
    description: One row per doubt about a plant's data or settings.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: kind
        data_type: varchar
        description: >
          In order of gravity, no_files, lost_data,
          overwritten, stray_days, unit, sign, conflict, ceiling,
          rating, clock, orientation, storage, export_limit, capacity, replaced, silence, strings,
          sensor, counter, standby, snow, ground, price, events, status, peer_group or
          unexplained.
      - name: signal
        data_type: varchar
        description: "{{ doc('signal') }}"
      - name: message
        data_type: varchar
        description: What was found and what to check.
      - name: gravity_rank
        data_type: integer
        description: Its place among the plant's warnings, from 1 for the gravest.
      - name: first_day
        data_type: date
        description: The first day that it concerns; null if it concerns no day.
      - name: last_day
        data_type: date
        description: The last day that it concerns.
