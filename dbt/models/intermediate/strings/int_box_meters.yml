models:
  - name: int_box_meters
    description: >-
      One row per string box and device above it, with all the strings that feed that device.
    columns:
      - {name: meter_id, description: The device above the box.}
      - {name: string_count, description: All strings that feed that device.}
