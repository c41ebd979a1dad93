models:
  - name: int_limited_days
    description: >-
      One row per day on which the plant's limit held, with the share of the day's irradiation that
      came while it did.
