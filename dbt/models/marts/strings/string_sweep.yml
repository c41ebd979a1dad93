models:
  - name: string_sweep
    description: >-
      One row per method and setting, scored string by string on the box-days of
      string_inspections.csv.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: method
        data_type: varchar
        description: kmeans, or neighbours where that is the plant's method.
      - name: region_count
        data_type: integer
        description: K, the regions drawn from positions; null for neighbours.
      - name: group_count
        data_type: integer
        description: L, the groups of current in a region; null for neighbours.
      - name: is_configured
        data_type: boolean
        description: This is the setting behind string_box_days.
      - name: inspected_box_days
        data_type: integer
        description: Inspections that were scored.
      - name: unevaluated_box_days
        data_type: integer
        description: Those of them without an estimate, which count as none missing.
      - name: true_positives
        data_type: integer
        description: Missing strings that were found.
      - name: false_positives
        data_type: integer
        description: Strings reported beyond those that were missing.
      - name: false_negatives
        data_type: integer
        description: Missing strings that were not found.
      - name: mae_strings
        data_type: double
        description: Mean absolute error of a box's count.
      - name: precision_pct
        data_type: double
        description: Share of the reported strings that were missing; null if none was reported.
      - name: recall_pct
        data_type: double
        description: Share of the missing strings that were found; null if none was missing.
      - name: f1_pct
        data_type: double
        description: Harmonic mean of precision and recall.
