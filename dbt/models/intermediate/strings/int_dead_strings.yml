models:
  - name: int_dead_strings
    description: >-
      One row per day and box with dead strings that a meter's output lacks.
    columns:
      - {name: missing_strings, description: The box's dead strings.}
      - {name: meter_id, description: "{{ doc('int_meter_id') }}"}
      - {name: ledger_id, description: The device under which the ledger books the loss.}
      - name: dead_share
        description: >-
          The dead strings' share of all that feed the meter.
