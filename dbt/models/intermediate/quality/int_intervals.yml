models:
  - name: int_intervals
    description: >-
      One row per series and interval of the batch and its neighbouring days, with repeated stamps
      merged and missing ones inserted.
    columns:
      - {name: value_raw, description: "{{ doc('int_value_raw') }}"}
      - {name: is_conflict, description: Two readings of it disagree.}
