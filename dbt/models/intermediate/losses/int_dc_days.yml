models:
  - name: int_dc_days
    description: >-
      One row per inverter and day with a DC signal or a temperature. See inverter_dc_daily.
    columns:
      - {name: voltage_ratio_pct, description: DC voltage against the peers.}
      - {name: current_ratio_pct, description: DC current for each kW of modules against the peers.}
      - {name: efficiency_ratio_pct, description: Efficiency against the peers.}
      - {name: efficiency_pct, description: AC energy over DC energy.}
      - {name: max_temp_inverter_c, description: The inverter's highest temperature.}
