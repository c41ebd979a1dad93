models:
  - name: int_ledger_warnings
    description: One row per doubt about the reference that the losses are measured against.
    columns:
      - {name: kind, description: The kind of warning.}
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: message, description: "{{ doc('int_message') }}"}
