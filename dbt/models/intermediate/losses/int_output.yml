models:
  - name: int_output
    description: >-
      One row per AC meter of the finest level and interval of sun in which its power is known,
      with the share behind the meter that was down.
