models:
  - name: threshold_confusion
    description: One row per cell of the confusion matrix behind each row of threshold_scores.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: method
        data_type: varchar
        description: moving_threshold or nearest_neighbours.
      - name: period
        data_type: varchar
        description: calibration, validation or held_out.
      - name: label
        data_type: varchar
        description: The state in tracker_labels.csv.
      - name: state
        data_type: varchar
        description: The state that the method gave.
      - name: day_count
        data_type: integer
        description: Days with that label and that state.
