models:
  - name: int_false_zeros
    description: Power that reads zero while the device's own counter goes on counting.
