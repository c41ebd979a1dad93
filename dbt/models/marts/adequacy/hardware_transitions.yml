models:
  - name: hardware_transitions
    description: >-
      One row per panel count and possible change of the household system's capacity state.
    data_tests:
      - one_row_per:
          name: hardware_transitions_has_no_repeated_rows
          arguments: {columns: [plant_id, panel_count, from_groups, to_groups]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: panel_count
        data_type: integer
        description: Panels of the household system.
      - name: from_groups
        data_type: integer
        description: Working groups before the change.
      - name: to_groups
        data_type: integer
        description: Working groups after it.
      - name: repair_policy
        data_type: varchar
        description: independent, or one_visit, where one repair mends everything.
      - name: rate_per_year
        data_type: double
        description: Such changes for each year spent in the first state.
      - name: probability
        data_type: double
        description: >-
          The chance, from 0 to 1, that a stay in the first state ends in this change.
