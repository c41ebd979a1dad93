models:
  - name: int_box_meters
    description: >-
      One row per string box and device above it, with all the strings that feed that device.
