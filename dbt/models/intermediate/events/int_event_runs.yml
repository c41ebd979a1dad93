models:
  - name: int_event_runs
    description: >-
      One row per day and unbroken run of like intervals of a stop, a limit or a loss of contact.
