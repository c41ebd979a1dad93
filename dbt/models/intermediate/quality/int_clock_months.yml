models:
  - name: int_clock_months
    description: >-
      One row per signal and month, with how far its clear days' centre lies from solar noon.
