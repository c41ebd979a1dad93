models:
  - name: int_events
    description: One row per stop, limit or loss of contact of a device.
