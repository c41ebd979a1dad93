models:
  - name: int_units
    description: >-
      One row per day and inverter or AC meter: its share of the plant, and whether its power or its
      boxes show that it ran. The plant's losses are those of the units that are `is_priced`, and
      its availability that of those that are `is_counted`.
    columns:
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - name: plane_id
        description: "The orientation of the device's modules, or 0 for the plant's."
      - {name: period_id, description: The first day of the plant's present ratings.}
      - {name: power_grid_id, description: The grid on which the device's power is logged.}
      - {name: parent_id, description: "{{ doc('int_parent_id') }}"}
      - {name: box_count, description: The number of its string boxes.}
      - {name: evidence, description: "{{ doc('int_evidence') }}"}
      - {name: zero_band, description: "{{ doc('int_zero_band') }}"}
      - {name: is_suspect, description: "{{ doc('int_is_suspect') }}"}
      - {name: has_live_box, description: "{{ doc('int_has_live_box') }}"}
      - {name: has_run, description: "{{ doc('int_has_run') }}"}
      - {name: is_live_at_night, description: "{{ doc('int_is_live_at_night') }}"}
      - {name: night_share, description: The share of its readings' sum that falls in the night.}
      - {name: share, description: "{{ doc('int_share') }}"}
      - {name: dc_kw, description: "{{ doc('int_dc_kw') }}"}
      - {name: rated_kw, description: Its AC rating.}
      - {name: is_priced, description: Its level of meters gives the plant's losses.}
      - {name: is_counted, description: "{{ doc('int_is_counted') }}"}
