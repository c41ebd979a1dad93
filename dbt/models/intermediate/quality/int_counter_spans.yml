models:
  - name: int_counter_spans
    description: >-
      One row per pair of successive believable counter readings, with the energy between them.
