models:
  - name: soiling_rates
    description: One row per method for the plant, and one for each metered inverter.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: method
        data_type: varchar
        description: robust, the default; linear, the method of Gobbo (2022); or station.
      - name: status
        data_type: varchar
        description: >-
          fitted; no_soiling; uncertain (dirt is neither proved nor excluded); or why there is no
          rate: too_few_days, no_washes or missing_input.
      - name: soiling_rate_pct_per_day
        data_type: double
        description: >-
          Output lost with each further day of dirt, as a positive share of clean output.
      - name: rate_low_pct_per_day
        data_type: double
        description: Lower end of the 95% interval of the rate.
      - name: rate_high_pct_per_day
        data_type: double
        description: Upper end of the 95% interval of the rate.
      - name: day_count
        data_type: integer
        description: Days that the rate rests on.
