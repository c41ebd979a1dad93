models:
  - name: int_fills
    description: One row per filled interval, by the best method that has a value for it.
