models:
  - name: threshold_scores
    description: One row per calibrated method and period, scored against tracker_labels.csv.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: method
        data_type: varchar
        description: moving_threshold or nearest_neighbours.
      - name: period
        data_type: varchar
        description: >-
          calibration and validation took part in the choice, and flatter. held_out judges each
          labelled day by a choice made without it.
      - name: day_count
        data_type: integer
        description: Labelled days scored, counted once per device.
      - name: macro_f1
        data_type: double
        description: Mean F1 of the states among the labels, 0 to 1.
      - name: accuracy
        data_type: double
        description: Share of the days that match their label, 0 to 1.
      - name: accuracy_low
        data_type: double
        description: >-
          Lower end of the 95% Wilson interval of accuracy, taking days as independent.
      - name: accuracy_high
        data_type: double
        description: Upper end of that interval.
