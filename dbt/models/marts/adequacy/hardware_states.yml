models:
  - name: hardware_states
    description: One row per panel count and capacity state of the household system.
    data_tests:
      - one_row_per:
          name: hardware_states_has_no_repeated_rows
          arguments: {columns: [plant_id, panel_count, working_groups]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: panel_count
        data_type: integer
        description: Panels of the household system.
      - name: working_groups
        data_type: integer
        description: Groups of cells that deliver; 0 also when a part in series is down.
      - name: repair_policy
        data_type: varchar
        description: independent, or one_visit, where one repair mends everything.
      - name: capacity_pct
        data_type: double
        description: Their share of all groups.
      - name: time_pct
        data_type: double
        description: Long-run share of the time in this state, in closed form.
      - name: visits_per_year
        data_type: double
        description: How often the state is entered.
      - name: mean_duration_hours
        data_type: double
        description: How long a stay lasts on average.
      - name: simulated_time_pct
        data_type: double
        description: >-
          time_pct by seeded state-duration Monte Carlo; 0 for a state that it never reached.
      - name: simulated_time_error_pct
        data_type: double
        description: The standard error of simulated_time_pct.
      - name: simulated_visits_per_year
        data_type: double
        description: visits_per_year in the simulation.
      - name: simulated_mean_duration_hours
        data_type: double
        description: mean_duration_hours in the simulation; null without a visit.
