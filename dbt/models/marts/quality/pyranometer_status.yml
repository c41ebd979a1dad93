models:
  - name: pyranometer_status
    description: >-
      One row per tilted pyranometer and half day. The available ones make the reference irradiance.
    data_tests:
      - one_row_per:
          name: pyranometer_status_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id, local_date, half_day]}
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
      - name: half_day
        data_type: varchar
        description: morning or afternoon, parted at solar noon.
      - name: status
        data_type: varchar
        description: available; stow, when it stood still on its tracker; or unavailable.
      - name: reason
        data_type: varchar
        description: >-
          sound, samples_missing, no_variation, lies_flat, stuck_tilted, too_low, too_high,
          far_from_others, or contradicted by the output and the clear sky.
      - name: poa_kwh_m2
        data_type: double
        description: >-
          The irradiation that this sensor read in the half day, without filled values.
