models:
  - name: int_power_daily
    description: >-
      One row per power series and day, with energy and the sums behind the performance ratios.
