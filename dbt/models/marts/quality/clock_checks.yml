models:
  - name: clock_checks
    description: >-
      One row per plant, signal and month with clear days, comparing their centre with the sun's.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: signal
        data_type: varchar
        description: "{{ doc('signal') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: clear_day_count
        data_type: integer
        description: Clear days that were compared.
      - name: offset_minutes
        data_type: double
        description: >-
          Median minutes by which the readings lag the sun; negative when they lead it.
      - name: tolerance_minutes
        data_type: double
        description: The lasting offset beyond which a warning is given.
