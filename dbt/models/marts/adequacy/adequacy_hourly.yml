models:
  - name: adequacy_hourly
    description: >-
      One row per panel count and hour of the day, over a whole year and without storage.
    data_tests:
      - one_row_per:
          name: adequacy_hourly_has_no_repeated_rows
          arguments: {columns: [plant_id, panel_count, hour]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: panel_count
        data_type: integer
        description: Panels of the household system; null where the system is the plant itself.
      - name: hour
        data_type: integer
        description: The hour that starts at this time on the plant's clock, from 0 to 23.
      - name: status
        data_type: varchar
        description: >-
          ok; too_few_samples, where a season has too few days; or no_tracker_reliability.
        data_tests:
          - accepted_values:
              name: adequacy_hourly_status_is_known
              arguments: {values: [ok, too_few_samples, no_tracker_reliability]}
      - name: distribution
        data_type: varchar
        description: >-
          The irradiance distribution used, or best for the lowest AIC of each season and hour.
      - name: lolp
        data_type: double
        description: >-
          Loss-of-load probability, from 0 to 1: the chance that output is below load. Exact, given
          the distributions.
        data_tests:
          - within:
              name: adequacy_hourly_lolp_is_in_range
              arguments: {low: 0, high: 1}
      - name: lolp_no_hardware_faults
        data_type: double
        description: The same if nothing ever failed.
      - name: lolp_simulated
        data_type: double
        description: lolp by seeded Monte Carlo, as a cross-check.
      - name: lolp_simulated_error
        data_type: double
        description: The standard error of lolp_simulated.
      - name: lolp_observed
        data_type: double
        description: >-
          lolp with the recorded days in place of the distributions. Far from lolp, it shows a poor
          fit.
      - name: demand_kwh_per_year
        data_type: double
        description: The load's energy in this hour of the day.
      - name: energy_not_served_kwh_per_year
        data_type: double
        description: The part of it that the system is expected to miss.
      - name: is_target_hour
        data_type: boolean
        description: The hour is one of adequacy.target_hours.
