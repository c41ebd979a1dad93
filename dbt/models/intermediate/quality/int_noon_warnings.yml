models:
  - name: int_noon_warnings
    description: >-
      A lasting offset of clear days from solar noon that is too small to be sure of from their
      edges.
    columns:
      - {name: kind, description: The kind of warning.}
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: message, description: "{{ doc('int_message') }}"}
