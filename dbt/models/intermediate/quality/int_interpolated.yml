models:
  - name: int_interpolated
    description: >-
      One row per interval of a short gap, interpolated linearly or, for irradiance, through the
      clear-sky index.
