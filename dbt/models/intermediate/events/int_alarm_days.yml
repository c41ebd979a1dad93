models:
  - name: int_alarm_days
    description: One row per day and unbroken stretch of a device's alarms with one code.
