models:
  - name: threshold_features
    description: >-
      One row per task and feature, with its best threshold on the calibration days of
      tracker_labels.csv.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: task
        data_type: varchar
        description: >-
          gate (undefined against other days) or failure (failure against working days).
      - name: feature
        data_type: varchar
        description: The name of the daily feature.
      - name: direction
        data_type: varchar
        description: 'above or below: the side of the threshold on which a day is flagged.'
      - name: threshold
        data_type: double
        description: The value with the best F1, in the feature's own unit.
      - name: f1
        data_type: double
        description: >-
          F1 of the flagged state, 0 to 1. Null for a gate set without undefined labels.
      - name: auc
        data_type: double
        description: Area under the ROC curve in that direction, 0 to 1.
      - name: f1_rank
        data_type: integer
        description: Place among the task's features by F1; 1 is the best.
      - name: is_shortlisted
        data_type: boolean
        description: The feature was tried in pairs.
      - name: is_chosen
        data_type: boolean
        description: The feature belongs to the chosen pair.
      - name: applied_threshold
        data_type: double
        description: >-
          For a chosen feature, the threshold that gives the states, set again on all labelled days.
