models:
  - name: cleaning_events
    description: One row per wash, rainy period or step that cleaned the modules.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: first_day
        data_type: date
        description: The day on which it began.
      - name: last_day
        data_type: date
        description: The day on which it ended.
      - name: source
        data_type: varchar
        description: >-
          log (cleanings.csv), rain, or step (a rise in performance that neither explains).
      - name: rain_mm
        data_type: double
        description: Rain in the rainy period.
      - name: recovered_pct
        data_type: double
        description: The rise of the soiling ratio, in points.
      - name: cost
        data_type: double
        description: What a logged wash cost.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
