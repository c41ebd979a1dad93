models:
  - name: int_event_intervals
    description: >-
      One row per interval of a stop, a limit or a loss of contact. `pool` is the cause in the
      model that holds its loss, on the meter `meter_id`.
    columns:
      - {name: is_suspect, description: "{{ doc('int_is_suspect') }}"}
      - {name: meter_id, description: "{{ doc('int_meter_id') }}"}
      - {name: meter_part, description: "{{ doc('int_meter_part') }}"}
      - {name: corrected_poa, description: "{{ doc('int_corrected_poa') }}"}
      - {name: is_sunlit, description: "{{ doc('int_is_sunlit') }}"}
      - {name: is_contracted, description: "{{ doc('int_is_contracted') }}"}
      - {name: line, description: "{{ doc('int_line') }}"}
      - {name: state, description: "{{ doc('int_state') }}"}
      - {name: is_stopped, description: "{{ doc('int_is_stopped') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: origin, description: "{{ doc('int_origin') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: owner_id, description: "{{ doc('int_owner_id') }}"}
      - name: own_part
        description: The part of the meter that no stopped inverter below it accounts for.
      - {name: pool, description: "{{ doc('int_pool') }}"}
