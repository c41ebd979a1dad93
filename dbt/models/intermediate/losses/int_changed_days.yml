models:
  - name: int_changed_days
    description: >-
      One row per day on which a plant's largest tables may differ from the published ones.
