models:
  - name: int_held_values
    description: The intervals that a historian skipped because the value had not changed enough.
