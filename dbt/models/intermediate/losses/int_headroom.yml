models:
  - name: int_headroom
    description: >-
      One row per interval of a day with a stop, with the power that the plant could have added
      below its limit.
