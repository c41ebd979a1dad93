models:
  - name: int_unit_power
    description: >-
      One row per reading that shows whether an inverter or meter ran, on days when one may have
      stopped.
