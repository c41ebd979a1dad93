models:
  - name: int_ledger_warnings
    description: One row per doubt about the reference that the losses are measured against.
