models:
  - name: tracker_label_comparison
    description: >-
      One row per labelled power signal, state and method: the distributions of the labelled and the
      detected states, on the days of tracker_labels.csv.
    data_tests:
      - one_row_per:
          name: tracker_label_comparison_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id, state, method]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: state
        data_type: varchar
        description: operating compares reliability curves, and repair maintainability curves.
      - name: method
        data_type: varchar
        description: >-
          mle, for censored maximum likelihood, or median_rank, for regression on median ranks.
      - name: status
        data_type: varchar
        description: >-
          compared; sparse_labels; or the side without a fit and its status, such as
          labelled_too_few_spells.
      - name: labelled_days
        data_type: integer
        description: Days that have both a label and a detected state.
      - name: labelled_pct
        data_type: double
        description: Their share of the days from the first of them to the last.
      - name: rmse_pct
        data_type: double
        description: Root mean square difference between the two curves, in points.
      - name: bias_pct
        data_type: double
        description: Mean of the detected minus the labelled curve, in points.
      - name: ss4
        data_type: double
        description: >-
          Taylor's skill of the detected curve against the labelled one; 1 is perfect.
      - name: labelled_spell_count
        data_type: integer
        description: Periods of this state in the labelled days.
      - name: labelled_shape
        data_type: double
        description: Weibull shape from the labelled days.
      - name: labelled_scale_days
        data_type: double
        description: Weibull scale from the labelled days.
      - name: labelled_mean_days
        data_type: double
        description: Mean period under the distribution of the labelled days.
      - name: labelled_availability_pct
        data_type: double
        description: Observed availability in the labelled days.
      - name: detected_spell_count
        data_type: integer
        description: Periods of this state in the detected days.
      - name: detected_shape
        data_type: double
        description: Weibull shape from the detected days.
      - name: detected_scale_days
        data_type: double
        description: Weibull scale from the detected days.
      - name: detected_mean_days
        data_type: double
        description: Mean period under the distribution of the detected days.
      - name: detected_availability_pct
        data_type: double
        description: Observed availability in the detected days.
