models:
  - name: int_counter_days
    description: >-
      One row per day and device with both a counter and a power, and each one's energy in the
      time that the counter covers.
    columns:
      - {name: counter_kwh, description: The energy by the counter.}
      - name: least_step_kwh
        description: "The counter's smallest step, which shows its resolution."
      - {name: power_kwh, description: The energy by the power.}
