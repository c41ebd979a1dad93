models:
  - name: int_withheld_ledgers
    description: One row per plant whose fits expect more than its rating and the sky can give.
