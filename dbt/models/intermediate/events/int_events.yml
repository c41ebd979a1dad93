models:
  - name: int_events
    description: One row per stop, limit or loss of contact of a device.
    columns:
      - {name: event_id, description: "{{ doc('int_event_id') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: origin, description: "{{ doc('int_origin') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: note, description: The notes of its lines in events.csv.}
      - {name: recorded_by, description: Who wrote its last line in events.csv.}
      - {name: recorded_at_utc, description: When that line was written.}
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
      - name: stopped_hours
        description: The sunlit hours in which its longest stopped device made nothing.
      - {name: is_limit, description: All of it is curtailment.}
      - {name: currency, description: The plant's currency.}
      - {name: record_end_s, description: "The end of the plant's last day, in seconds since 1970."}
      - {name: is_open, description: "{{ doc('int_is_open') }}"}
      - {name: end_s, description: "When it ended, in seconds since 1970."}
      - {name: started_at_local, description: "When it began, on the plant's clock."}
      - {name: ended_at_local, description: "When it ended, on the plant's clock."}
