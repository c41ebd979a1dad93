models:
  - name: int_moved_strings
    description: >-
      One row per spell of missing strings at whose start the output stayed as it was, and per spell
      of underperformance that this feigns.
