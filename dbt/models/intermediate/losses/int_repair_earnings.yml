models:
  - name: int_repair_earnings
    description: One row per repair and month in which it earned. See repair_months.
