models:
  - name: int_weather_days
    description: Each day's weather from its intervals, or else from daily totals.
    columns:
      - {name: ghi_kwh_m2, description: "{{ doc('int_ghi_kwh_m2') }}"}
      - {name: poa_kwh_m2, description: "{{ doc('int_poa_kwh_m2') }}"}
      - {name: poa_modelled_share, description: "{{ doc('int_poa_modelled_share') }}"}
      - {name: temp_air_c, description: "{{ doc('int_temp_air_c') }}"}
      - {name: temp_air_min_c, description: "{{ doc('int_temp_air_min_c') }}"}
      - {name: temp_module_min_c, description: "{{ doc('int_temp_module_min_c') }}"}
      - {name: irradiance_coverage, description: "{{ doc('int_irradiance_coverage') }}"}
      - {name: clear_sky_index, description: "{{ doc('int_clear_sky_index') }}"}
      - {name: rain_mm, description: The day's rain.}
      - {name: best_coverage, description: The largest share of daylight that any series measured.}
      - {name: dark_coverage, description: "In the polar night, the share that was logged."}
      - {name: is_logged, description: "The files cover the day, and do not just reach into it."}
