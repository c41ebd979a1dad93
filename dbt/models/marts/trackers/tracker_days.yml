models:
  - name: tracker_days
    description: One row per power signal and day, at the finest level that is metered.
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
          working; failure; undefined (the day cannot tell them apart); stow; curtailed; or
          missing_data.
        data_tests:
          - accepted_values:
              name: tracker_days_state_is_known
              arguments: {values: [working, failure, undefined, stow, curtailed, missing_data]}
      - name: method
        data_type: varchar
        description: The method that gave the state.
      - name: reason
        data_type: varchar
        description: Why the day has that state.
      - name: stuck_angle_deg
        data_type: double
        description: >-
          On a failure day, the stuck rotation (negative faces east), or the tilt of a dual-axis
          tracker.
      - name: stuck_azimuth_deg
        data_type: double
        description: >-
          On a failure day, where a dual-axis tracker faces, in degrees east of north.
      - name: stuck_pct
        data_type: double
        description: On a failure day, the share of the signal's trackers that are stuck.
      - name: second_angle_deg
        data_type: double
        description: Where some of the stuck trackers stand, if not all at stuck_angle_deg.
      - name: second_azimuth_deg
        data_type: double
        description: Where those face, on a dual-axis mount.
      - name: second_pct
        data_type: double
        description: The part of stuck_pct that stands at the second position.
      - name: stuck_from_utc
        data_type: timestamp
        description: When a fault of some hours began; null if it lasted all day.
      - name: stuck_to_utc
        data_type: timestamp
        description: When a fault of some hours ended.
      - name: failure_log_odds
        data_type: double
        description: Log of how much likelier the power curve is if trackers are stuck.
      - name: valid_hours
        data_type: double
        description: Daylight hours with valid power and irradiance.
      - name: tracking_misfit_pct
        data_type: double
        description: >-
          Root mean square distance of the day's power from the tracking curve, as a share of the
          power's.
      - name: stuck_misfit_pct
        data_type: double
        description: The same distance from the best curve with stuck trackers.
      - name: contrast_pct
        data_type: double
        description: >-
          How far the nearest stuck curve would be from tracking under that day's sky.
      - name: is_inferred
        data_type: boolean
        description: >-
          The day's own curve cannot tell, as under cloud, and its state is that of the days
          around it.
