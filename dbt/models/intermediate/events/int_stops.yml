models:
  - name: int_stops
    description: >-
      One row per interval in which an inverter or meter was `down`, was `limited` by the word of a
      user or a code, or had `no_communication`. What a user wrote outranks a code, and a code what
      is inferred.
    columns:
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: line, description: "{{ doc('int_line') }}"}
      - {name: state, description: "{{ doc('int_state') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: origin, description: "{{ doc('int_origin') }}"}
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - {name: share, description: "{{ doc('int_share') }}"}
      - {name: owner_id, description: "{{ doc('int_owner_id') }}"}
