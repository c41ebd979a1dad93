models:
  - name: int_sensor_warnings
    description: One row per irradiance sensor and kind of verdict that the whole record gave on it.
