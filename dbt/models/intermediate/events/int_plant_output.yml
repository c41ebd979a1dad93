models:
  - name: int_plant_output
    description: >-
      One row per interval of a day when a unit may have stopped, with what the running inverters
      and the plant's meter made.
    columns:
      - name: best_load
        description: "The highest power of any device, as a share of its DC rating."
      - {name: running_kw, description: "{{ doc('int_running_kw') }}"}
      - {name: running_share, description: "{{ doc('int_running_share') }}"}
      - {name: meter_kw, description: The power at the plant's meter.}
      - {name: is_meter_running, description: "{{ doc('int_is_meter_running') }}"}
      - {name: meter_interval_s, description: "{{ doc('int_meter_interval_s') }}"}
