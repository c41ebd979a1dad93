models:
  - name: tracker_angle_days
    description: One row per tracker with a logged angle and day.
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
        description: >-
          working, failure, stow, missing_data, or mirrored (the sign of the angle is the wrong way
          round).
      - name: off_hours
        data_type: double
        description: Hours for which the angle was off its course.
      - name: stuck_angle_deg
        data_type: double
        description: On a failure day, the median angle while it was off; negative faces east.
      - name: stuck_from_utc
        data_type: timestamp
        description: On a failure day, when it was first seen stuck.
      - name: stuck_to_utc
        data_type: timestamp
        description: On a failure day, when it was last seen stuck.
