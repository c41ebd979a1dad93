models:
  - name: int_unit_power
    description: >-
      One row per reading that shows whether an inverter or meter ran, on days when one may have
      stopped.
    columns:
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - {name: share, description: "{{ doc('int_share') }}"}
      - {name: dc_kw, description: "{{ doc('int_dc_kw') }}"}
      - {name: value, description: The power in kW.}
      - {name: is_running, description: "{{ doc('int_is_running') }}"}
