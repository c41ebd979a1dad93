models:
  - name: int_changed_days
    description: >-
      One row per range of days on which a plant's largest marts may differ from the published
      ones.
