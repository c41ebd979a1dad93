models:
  - name: threshold_days
    description: >-
      One row per power signal and day of a calibrated plant, except days that are missing_data,
      stow or curtailed.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: state
        data_type: varchar
        description: working, failure or undefined, by the chosen thresholds.
      - name: learned_state
        data_type: varchar
        description: The state by the nearest labelled days.
      - name: label_free_state
        data_type: varchar
        description: The state by the method that needs no labels.
      - name: gate_value
        data_type: double
        description: The day's value of the chosen gate feature.
      - name: failure_value
        data_type: double
        description: The day's value of the chosen failure feature.
      - name: label
        data_type: varchar
        description: The state in tracker_labels.csv, if any.
      - name: period
        data_type: varchar
        description: calibration or validation, for a day whose label was used.
      - name: held_out_state
        data_type: varchar
        description: For such a day, its state by thresholds that were chosen without it.
