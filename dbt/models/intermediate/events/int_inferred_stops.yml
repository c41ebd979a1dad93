models:
  - name: int_inferred_stops
    description: >-
      One row per sunlit interval in which the readings alone show that an inverter or meter was
      `down`, or in which there was `no_communication` to tell.
    columns:
      - {name: state, description: "{{ doc('int_state') }}"}
      - {name: is_proved, description: Some interval of the stop has is_proof.}
