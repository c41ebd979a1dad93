models:
  - name: adequacy_summary
    description: One row per panel count, over a whole year and without storage.
    data_tests:
      - one_row_per:
          name: adequacy_summary_has_no_repeated_rows
          arguments: {columns: [plant_id, panel_count]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: panel_count
        data_type: integer
        description: Panels of the household system; null where the system is the plant itself.
      - name: status
        data_type: varchar
        description: >-
          ok; too_few_samples, where any hour has too few days; or no_tracker_reliability.
      - name: repair_policy
        data_type: varchar
        description: independent, or one_visit, where one repair mends everything.
      - name: downtime_pct
        data_type: double
        description: Share of the time that faults leave the household system without output.
      - name: tracker_availability_pct
        data_type: double
        description: >-
          The availability taken for each power signal, where the system is a tracking plant.
      - name: demand_kwh_per_year
        data_type: double
        description: The load's energy, nights included.
      - name: energy_not_served_kwh_per_year
        data_type: double
        description: The part of it that the system is expected to miss.
      - name: loss_of_load_hours_per_year
        data_type: double
        description: Expected hours with output below load, nights included.
      - name: target_lolp
        data_type: double
        description: The loss-of-load probability to meet, from 0 to 1.
      - name: target_hours
        data_type: varchar
        description: The hours in which to meet it, separated by commas.
      - name: target_mean_lolp
        data_type: double
        description: The mean loss-of-load probability of those hours.
      - name: target_worst_lolp
        data_type: double
        description: The highest of them.
      - name: target_energy_not_served_kwh_per_year
        data_type: double
        description: Expected energy not served in those hours.
      - name: sizing_status
        data_type: varchar
        description: >-
          ok; out_of_reach, where adequacy.max_panels miss the target; or too_few_samples. Null for
          the plant itself.
      - name: fewest_panels
        data_type: integer
        description: The fewest panels that meet the target in every one of those hours.
      - name: fewest_panels_on_average
        data_type: integer
        description: The fewest that meet it on average over those hours.
      - name: fewest_panels_observed
        data_type: integer
        description: >-
          fewest_panels with the recorded days in place of the distributions, which can miss dull
          days.
