models:
  - name: int_event_runs
    description: >-
      One row per day and unbroken run of like intervals of a stop, a limit or a loss of contact.
    columns:
      - {name: meter_id, description: "{{ doc('int_meter_id') }}"}
      - {name: owner_id, description: "{{ doc('int_owner_id') }}"}
      - {name: pool, description: "{{ doc('int_pool') }}"}
      - {name: state, description: "{{ doc('int_state') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: origin, description: "{{ doc('int_origin') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: line, description: "{{ doc('int_line') }}"}
      - {name: is_stopped, description: "{{ doc('int_is_stopped') }}"}
      - {name: ran_before, description: "{{ doc('int_ran_before') }}"}
      - {name: ran_after, description: "{{ doc('int_ran_after') }}"}
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - {name: is_lasting, description: "{{ doc('int_is_lasting') }}"}
      - {name: is_late_start, description: "{{ doc('int_is_late_start') }}"}
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
      - {name: contract_hours, description: "{{ doc('int_contract_hours') }}"}
      - {name: sunlit_kwh_m2, description: The corrected irradiation of its sunlit hours.}
      - {name: meter_part, description: "{{ doc('int_meter_part') }}"}
