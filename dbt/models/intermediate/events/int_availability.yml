models:
  - name: int_availability
    description: >-
      One row per day of each inverter and of the plant, with its hours in each state.
    columns:
      - {name: down_hours, description: Sunlit hours in which it was down.}
      - {name: silent_hours, description: Sunlit hours without contact.}
      - name: contract_down_hours
        description: The contract's hours in which it was down without an excuse.
      - {name: contract_silent_hours, description: The contract's hours without contact.}
      - name: excused_hours
        description: The contract's hours in which it was down with an excuse.
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
      - {name: contract_hours, description: "{{ doc('int_contract_hours') }}"}
      - {name: down_weight, description: The part of weight in which it was down.}
      - {name: known_weight, description: The part of weight with contact.}
      - {name: weight, description: "{{ doc('int_weight') }}"}
