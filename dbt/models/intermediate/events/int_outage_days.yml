models:
  - name: int_outage_days
    description: >-
      One row per day on which a device that has had an outage of its own was seen down, or seen to
      run.
    columns:
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: hours, description: The sunlit hours in which it was down.}
      - {name: is_long, description: The stop was long enough to open an order.}
      - {name: has_recovered, description: The device ran again the same day.}
      - {name: has_run, description: "{{ doc('int_has_run') }}"}
      - {name: day_share, description: "{{ doc('int_day_share') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
