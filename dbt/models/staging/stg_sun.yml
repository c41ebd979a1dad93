models:
  - name: stg_sun
    description: >-
      One row per day, grid and interval, with the sun at the interval's middle. A grid_id is 3600
      times the interval's seconds plus the seconds by which the grid is shifted from the hour in
      UTC.
    columns:
      - {name: zenith, description: "{{ doc('int_zenith') }}"}
      - {name: azimuth, description: "The sun's azimuth in degrees, clockwise from north."}
      - {name: least_zenith, description: The zenith angle of the interval's highest sun.}
      - {name: dni_extra, description: Irradiance above the atmosphere in W/m2.}
      - {name: clear_ghi, description: GHI under a clear sky.}
      - {name: clear_dhi, description: DHI under a clear sky.}
      - {name: clear_dni, description: DNI under a clear sky.}
      - {name: clear_poa, description: Irradiance on the modules under a clear sky.}
      - {name: is_daylight, description: "{{ doc('int_is_daylight') }}"}
      - {name: is_night, description: "{{ doc('int_is_night') }}"}
      - {name: is_morning, description: It is before solar noon.}
