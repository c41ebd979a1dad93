models:
  - name: int_sound_weather
    description: The rows of int_weather, without GHI on the days on which its sensor is ruled out.
    columns:
      - {name: ghi, description: "{{ doc('int_ghi') }}"}
      - {name: is_ghi_filled, description: "{{ doc('int_is_ghi_filled') }}"}
      - {name: dhi, description: "{{ doc('int_dhi') }}"}
      - {name: is_dhi_filled, description: The value was filled in.}
      - {name: dni, description: "{{ doc('int_dni') }}"}
      - {name: is_dni_filled, description: The value was filled in.}
      - {name: poa, description: "{{ doc('int_poa') }}"}
      - {name: poa_rear, description: Irradiance on the rear of the modules in W/m2.}
      - {name: albedo, description: The share of irradiance that the ground reflects.}
      - {name: temp_air, description: "{{ doc('int_temp_air') }}"}
      - {name: is_temp_air_filled, description: The value was filled in.}
      - {name: temp_module, description: "{{ doc('int_temp_module') }}"}
      - {name: wind_speed, description: "{{ doc('int_wind_speed') }}"}
      - {name: is_wind_speed_filled, description: The value was filled in.}
      - name: ghi_resolution_s
        description: The longer of this grid's interval and that at which GHI was logged.
