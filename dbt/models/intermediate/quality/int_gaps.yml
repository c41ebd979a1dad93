models:
  - name: int_gaps
    description: >-
      One row per interval to fill, with the intervals on either side of its gap. Trial rows are
      good readings, hidden to score the filling.
    columns:
      - {name: is_trial, description: "{{ doc('int_is_trial') }}"}
      - {name: hidden_value, description: "{{ doc('int_hidden_value') }}"}
      - {name: before_s, description: The start of the interval before the gap.}
      - {name: after_s, description: The start of the interval after the gap.}
