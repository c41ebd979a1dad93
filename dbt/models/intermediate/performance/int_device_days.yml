models:
  - name: int_device_days
    description: One row per metered device and day, with the DC rating behind it.
