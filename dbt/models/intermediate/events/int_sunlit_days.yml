models:
  - name: int_sunlit_days
    description: One row per day and grid, with the hours in which a device should have run.
    columns:
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
      - {name: contract_hours, description: "{{ doc('int_contract_hours') }}"}
      - {name: has_poa, description: Irradiance on the modules is known in all sunlit hours.}
      - {name: weight, description: "{{ doc('int_weight') }}"}
      - name: is_best
        description: The grid gives the sunlit hours of a device without readings.
