models:
  - name: threshold_pairs
    description: >-
      One row per pair of a shortlisted gate and failure feature. Its scores took part in the
      choice, so see threshold_scores for what to expect.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: mrpa_rank
        data_type: integer
        description: Place by MRPA; 1 is the chosen pair.
      - name: gate_feature
        data_type: varchar
        description: The feature that marks a day as undefined.
      - name: gate_direction
        data_type: varchar
        description: 'above or below: the side of the threshold on which a day is undefined.'
      - name: gate_threshold
        data_type: double
        description: The threshold of the gate feature.
      - name: failure_feature
        data_type: varchar
        description: The feature that marks any other day as a failure.
      - name: failure_direction
        data_type: varchar
        description: 'above or below: the side of the threshold on which a day is a failure.'
      - name: failure_threshold
        data_type: double
        description: The threshold of the failure feature.
      - name: calibration_f1
        data_type: double
        description: Macro F1 on the calibration days, 0 to 1.
      - name: calibration_accuracy
        data_type: double
        description: Share of the calibration days that match their label, 0 to 1.
      - name: calibration_rank
        data_type: integer
        description: Place by calibration_f1; ties share the better place.
      - name: validation_f1
        data_type: double
        description: Macro F1 on the validation days, 0 to 1.
      - name: validation_accuracy
        data_type: double
        description: Share of the validation days that match their label, 0 to 1.
      - name: validation_rank
        data_type: integer
        description: Place by validation_f1; ties share the better place.
      - name: mrpa
        data_type: double
        description: >-
          Validation F1 times accuracy, over both ranks and the floored changes of F1 and accuracy
          between the periods.
