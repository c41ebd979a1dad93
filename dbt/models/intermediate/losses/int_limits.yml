models:
  - name: int_limits
    description: >-
      One row per interval of sun and limit below a device's rating, whether or not output reached
      it.
    columns:
      - name: setpoint_kw
        description: >-
          The logged set-point, or the export limit.
      - name: is_setpoint
        description: >-
          It is a set-point below the export limit.
      - name: is_standing
        description: >-
          It is the same all day, and not far below the rating.
