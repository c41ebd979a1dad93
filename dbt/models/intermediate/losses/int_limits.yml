models:
  - name: int_limits
    description: >-
      One row per interval of sun and limit below a device's rating, whether or not output reached
      it.
    columns:
      - {name: ac_kw, description: "{{ doc('int_ac_kw') }}"}
      - {name: is_export, description: The limit is the plant's export limit.}
      - name: is_blind
        description: "The grid's power is not logged, so a load may hide behind the limit."
      - {name: is_daylight, description: "{{ doc('int_is_daylight') }}"}
      - name: setpoint_kw
        description: >-
          The logged set-point, or the export limit.
      - name: is_setpoint
        description: >-
          It is a set-point below the export limit.
      - name: is_standing
        description: >-
          It is the same all day, and not far below the rating.
