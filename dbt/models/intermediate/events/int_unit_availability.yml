models:
  - name: int_unit_availability
    description: >-
      One row per day of each inverter and meter, with the hours in which it should have run.
    columns:
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - {name: parent_id, description: "{{ doc('int_parent_id') }}"}
      - {name: share, description: "{{ doc('int_share') }}"}
      - {name: is_counted, description: "{{ doc('int_is_counted') }}"}
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
      - {name: contract_hours, description: "{{ doc('int_contract_hours') }}"}
      - {name: has_poa, description: Irradiance on the modules is known in all sunlit hours.}
      - {name: weight, description: "{{ doc('int_weight') }}"}
