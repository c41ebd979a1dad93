models:
  - name: int_dirty_days
    description: >-
      One row per day of a plant that it pays to wash, which is faulty once a wash is due.
