models:
  - name: int_stops
    description: >-
      One row per sunlit interval in which an inverter or meter was `down`, or in which there was
      `no_communication` to tell.
