models:
  - name: int_sensor_days
    description: One row per day on which a doubted sensor was seen to be faulty or sound.
