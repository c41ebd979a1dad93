models:
  - name: int_orders
    description: >-
      One row per work order, without its cost and its answers.
    columns:
      - name: held_to
        description: >-
          The last day whose losses belong to it.
      - name: loss_ids
        description: >-
          The meters whose output shows a lasting fault.
      - name: depth
        description: >-
          Its weight among the faults that share one loss.
      - name: recent_first_day
        description: >-
          With recent_last_day, the days that tell what a coming day will cost.
      - name: day_share
        description: >-
          For a device that is still down, the part of those days in which it was.
