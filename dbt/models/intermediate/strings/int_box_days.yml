models:
  - name: int_box_days
    description: One row per string box and day that has its current.
    columns:
      - {name: daylight_logged_count, description: The valid or frozen readings in daylight.}
      - {name: is_frozen, description: Most of them are frozen.}
