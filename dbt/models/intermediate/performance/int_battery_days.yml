models:
  - name: int_battery_days
    description: >-
      The days that show whether a battery works. A day without surplus or demand, on which it
      rests, has no row.
