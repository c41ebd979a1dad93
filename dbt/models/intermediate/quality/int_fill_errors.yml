models:
  - name: int_fill_errors
    description: >-
      One row per day, signal and method, with the errors made in filling hidden readings.
