models:
  - name: int_faults
    description: One row per confirmed fault, before those under an outage are left out.
    columns:
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: opened_on, description: "{{ doc('int_opened_on') }}"}
      - {name: last_seen_on, description: "{{ doc('int_last_seen_on') }}"}
      - {name: closed_on, description: "{{ doc('int_closed_on') }}"}
      - {name: known_by, description: "{{ doc('int_known_by') }}"}
      - {name: day_count, description: "{{ doc('int_day_count') }}"}
      - {name: depth, description: "{{ doc('int_depth') }}"}
      - {name: finding, description: "{{ doc('int_finding') }}"}
      - {name: stop_count, description: "{{ doc('int_stop_count') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: recent_to, description: "{{ doc('int_recent_to') }}"}
      - {name: recent_from, description: "{{ doc('int_recent_from') }}"}
      - {name: day_share, description: "{{ doc('int_day_share') }}"}
      - {name: loss_ids, description: The meters whose output shows a lasting fault.}
      - name: long_stop_ends
        description: The days on which it came back from a long stop, and then tripped again.
