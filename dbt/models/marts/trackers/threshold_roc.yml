models:
  - name: threshold_roc
    description: >-
      One row per corner of the ROC curve of each shortlisted feature, on the calibration days.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: task
        data_type: varchar
        description: gate or failure.
      - name: feature
        data_type: varchar
        description: The name of the daily feature.
      - name: point
        data_type: integer
        description: Place along the curve, from 0.
      - name: threshold
        data_type: double
        description: Days at or beyond this value are flagged. Null at the start, where none is.
      - name: false_positive_rate
        data_type: double
        description: Share of the other days that are flagged, 0 to 1.
      - name: true_positive_rate
        data_type: double
        description: Share of the undefined (gate) or failure days that are flagged, 0 to 1.
