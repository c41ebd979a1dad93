models:
  - name: int_dead_strings
    description: >-
      One row per day and box with dead strings that a meter's output lacks.
    columns:
      - name: first_day
        description: >-
          The start of its spell.
      - name: dead_share
        description: >-
          The dead strings' share of all that feed the meter.
      - name: loss_share
        description: >-
          The box's share of what the ledger books to strings on ledger_id.
