models:
  - name: int_outages
    description: One row per outage of a device, or per run of trips that follow each other closely.
    columns:
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: opened_on, description: "{{ doc('int_opened_on') }}"}
      - {name: last_seen_on, description: "{{ doc('int_last_seen_on') }}"}
      - {name: stop_count, description: "{{ doc('int_stop_count') }}"}
      - {name: closed_on, description: "{{ doc('int_closed_on') }}"}
      - {name: known_by, description: "{{ doc('int_known_by') }}"}
      - {name: day_count, description: "{{ doc('int_day_count') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: is_down, description: The device is still down.}
      - {name: recent_to, description: "{{ doc('int_recent_to') }}"}
      - {name: recent_from, description: "{{ doc('int_recent_from') }}"}
      - {name: day_share, description: "{{ doc('int_day_share') }}"}
      - {name: finding, description: "{{ doc('int_finding') }}"}
      - name: long_stop_ends
        description: The days on which it came back from a long stop, and then tripped again.
