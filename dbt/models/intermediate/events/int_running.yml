models:
  - name: int_running
    description: >-
      One row per interval in which an inverter or meter is known to have run or not, from its power
      or else from its string boxes.
    columns:
      - {name: is_running, description: "{{ doc('int_is_running') }}"}
