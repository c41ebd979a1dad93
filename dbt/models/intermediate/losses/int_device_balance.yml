models:
  - name: int_device_balance
    description: >-
      One row per day and AC meter of the finest level, with expected and actual energy and a
      column for each cause of loss, which is null where it could not be assessed.
