models:
  - name: int_status
    description: One row per day and unbroken span of one status code of a device.
