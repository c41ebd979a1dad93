models:
  - name: int_counter_spans
    description: >-
      One row per pair of successive believable counter readings, with the energy between them.
    columns:
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - {name: energy_kwh, description: The counter's gain.}
      - name: is_increment
        description: The column held the interval's energy in place of a running total.
      - {name: is_stalled, description: The counter stood still and caught up later.}
