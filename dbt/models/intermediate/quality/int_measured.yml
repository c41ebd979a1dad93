models:
  - name: int_measured
    description: >-
      One row per series and interval, with the value that fault detection uses. Nothing in it is
      filled.
