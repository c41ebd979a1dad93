models:
  - name: int_stray_warnings
    description: One row per plant and year with days that are set aside as far from all others.
