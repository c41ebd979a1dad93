models:
  - name: int_unit_losses
    description: >-
      One row per day and AC meter of the finest level: energy lost to curtailment, outage and
      clipping.
