models:
  - name: analysis_status
    description: One row per plant and analysis.
    data_tests:
      - one_row_per:
          name: analysis_status_has_no_repeated_rows
          arguments: {columns: [plant_id, analysis]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: analysis
        data_type: varchar
        description: The name of the analysis's asset.
      - name: status
        data_type: varchar
        description: ok; not_applicable; missing_input; or error.
        data_tests:
          - accepted_values:
              name: analysis_status_status_is_known
              arguments: {values: [ok, not_applicable, missing_input, error]}
      - name: message
        data_type: varchar
        description: What the analysis still needs, or why it broke down.
