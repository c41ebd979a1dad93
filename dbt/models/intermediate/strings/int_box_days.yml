models:
  - name: int_box_days
    description: One row per string box and day that has its current.
