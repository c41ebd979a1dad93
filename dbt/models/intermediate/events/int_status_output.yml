models:
  - name: int_status_output
    description: One row per day, device and status code, with what the device made under it.
