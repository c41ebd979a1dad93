models:
  - name: int_whole_day_runs
    description: >-
      The events of a device on days without intervals: a row for each part of a day without
      readings, and one for a day whose total shows a stop.
    columns:
      - {name: meter_id, description: "{{ doc('int_meter_id') }}"}
      - {name: pool, description: "{{ doc('int_pool') }}"}
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
      - {name: contract_hours, description: "{{ doc('int_contract_hours') }}"}
      - {name: line, description: "{{ doc('int_line') }}"}
      - {name: owner_id, description: "{{ doc('int_owner_id') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: origin, description: "{{ doc('int_origin') }}"}
      - {name: state, description: "{{ doc('int_state') }}"}
      - {name: is_stopped, description: "{{ doc('int_is_stopped') }}"}
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - {name: ran_before, description: "{{ doc('int_ran_before') }}"}
      - {name: ran_after, description: "{{ doc('int_ran_after') }}"}
      - {name: is_lasting, description: "{{ doc('int_is_lasting') }}"}
      - {name: is_late_start, description: "{{ doc('int_is_late_start') }}"}
      - {name: meter_part, description: "{{ doc('int_meter_part') }}"}
