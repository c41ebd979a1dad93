models:
  - name: int_stops
    description: >-
      One row per interval in which an inverter or meter was `down`, was `limited` by the word of a
      user or a code, or had `no_communication`. What a user wrote outranks a code, and a code what
      is inferred.
