models:
  - name: int_value_warnings
    description: One row per plant, signal and doubt about its values.
