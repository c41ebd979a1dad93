models:
  - name: int_overwrite_warnings
    description: One row per file whose later version changed days by more than a correction would.
