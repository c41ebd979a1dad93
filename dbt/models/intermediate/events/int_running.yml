models:
  - name: int_running
    description: >-
      One row per interval in which an inverter or meter is known to have run or not, from its power
      or else from its string boxes.
