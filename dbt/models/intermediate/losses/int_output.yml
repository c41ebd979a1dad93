models:
  - name: int_output
    description: >-
      One row per AC meter of the finest level and interval of sun in which its power is known,
      with the share behind the meter that was down.
    columns:
      - {name: down_share, description: The share behind the meter that was down.}
      - {name: is_at_limit, description: Output sat on a set-point.}
      - {name: has_setpoint, description: A set-point below the rating applied.}
      - {name: is_told, description: A code or a user says that it was limited.}
      - {name: is_stowed, description: Its trackers were stowed.}
      - {name: power_kw, description: The AC power.}
