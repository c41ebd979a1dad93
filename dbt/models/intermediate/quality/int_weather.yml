models:
  - name: int_weather
    description: >-
      One row per day, grid and interval, with the median of the plant's weather sensors laid onto
      each grid that the day has.
    columns:
      - {name: ghi, description: "{{ doc('int_ghi') }}"}
      - {name: is_ghi_filled, description: "{{ doc('int_is_ghi_filled') }}"}
      - {name: dhi, description: "{{ doc('int_dhi') }}"}
      - {name: dni, description: "{{ doc('int_dni') }}"}
      - {name: poa, description: "{{ doc('int_poa') }}"}
      - {name: poa_rear, description: Irradiance on the rear of the modules in W/m2.}
      - {name: albedo, description: The share of irradiance that the ground reflects.}
      - {name: temp_air, description: "{{ doc('int_temp_air') }}"}
      - {name: temp_module, description: "{{ doc('int_temp_module') }}"}
      - {name: wind_speed, description: "{{ doc('int_wind_speed') }}"}
