models:
  - name: int_idle_intervals
    description: >-
      One row per sunlit interval in which an inverter or meter was not seen to run, with what the
      irradiance, its peers and the plant's meter say of it.
