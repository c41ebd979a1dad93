models:
  - name: gap_fill_scores
    description: >-
      One row per plant, signal and filling method, scored on good readings that were hidden and
      then filled.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: signal
        data_type: varchar
        description: "{{ doc('signal') }}"
      - name: method
        data_type: varchar
        description: interpolated, from_sensors or from_counter.
      - name: unit
        data_type: varchar
        description: The unit of the errors.
      - name: hidden_count
        data_type: bigint
        description: Readings that were hidden and filled.
      - name: mean_absolute_error
        data_type: double
        description: Mean distance of the filled from the hidden value.
      - name: rmse
        data_type: double
        description: Root mean square error.
      - name: bias
        data_type: double
        description: Mean of filled minus hidden.
      - name: relative_error_pct
        data_type: double
        description: Summed absolute error over the summed size of the hidden values.
