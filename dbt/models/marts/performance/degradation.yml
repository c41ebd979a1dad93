models:
  - name: degradation
    description: >-
      One row for each plant with power readings, and one for each metered inverter: the change in
      output from year to year, with all other losses put back.
    data_tests:
      - one_row_per:
          name: degradation_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: >-
          An inverter, or plant for the whole.
      - name: status
        data_type: varchar
        description: >-
          fitted; uncertain, when the interval is wider than 2 points; or why there is no rate:
          too_short (it needs two years) or sensor_drift (output gains on the sensor).
      - name: method
        data_type: varchar
        description: >-
          sensor, against the measured irradiance; or clear_days, against the modelled clear sky, in
          which dirt and haze remain.
      - name: rate_pct_per_year
        data_type: double
        description: >-
          In percent of the output at the start of the record. Negative is decline.
      - name: rate_low_pct_per_year
        data_type: double
        description: >-
          Lower end of the 95% interval of the rate.
      - name: rate_high_pct_per_year
        data_type: double
        description: >-
          Upper end of the 95% interval of the rate.
      - name: day_count
        data_type: integer
        description: >-
          Days that the rate rests on.
      - name: sensor_drift_pct_per_year
        data_type: double
        description: >-
          The drift of the irradiance sensor that was taken out first; null where none was proved.
