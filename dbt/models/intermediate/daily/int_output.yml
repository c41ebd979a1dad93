models:
  - name: int_output
    description: >-
      One row per AC meter and interval in which both power and light are known, with the share
      behind the meter that was down.
