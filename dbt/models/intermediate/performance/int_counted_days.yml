models:
  - name: int_counted_days
    description: >-
      One row per device and day without readings whose energy a lifetime counter knows. The
      counter's gain over the gap is shared among its days by their irradiation, or evenly.
