models:
  - name: int_orders
    description: >-
      One row per work order, without its cost and its answers.
    columns:
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: opened_on, description: "{{ doc('int_opened_on') }}"}
      - {name: last_seen_on, description: "{{ doc('int_last_seen_on') }}"}
      - {name: closed_on, description: "{{ doc('int_closed_on') }}"}
      - {name: known_by, description: "{{ doc('int_known_by') }}"}
      - {name: day_count, description: "{{ doc('int_day_count') }}"}
      - {name: finding, description: "{{ doc('int_finding') }}"}
      - {name: stop_count, description: "{{ doc('int_stop_count') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: parent_id, description: "{{ doc('int_parent_id') }}"}
      - {name: grandparent_id, description: The device above its parent.}
      - {name: order_id, description: "{{ doc('int_order_id') }}"}
      - name: recent_last_day
        description: The last of the days that tell what a coming day will cost.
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
      - name: long_stop_ends
        description: The days on which it came back from a long stop, and then tripped again.
