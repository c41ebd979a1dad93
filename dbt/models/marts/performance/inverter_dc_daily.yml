models:
  - name: inverter_dc_daily
    description: >-
      One row per inverter and day with a DC signal or its own temperature. The ratios are medians
      over the intervals in which it ran freely and unclipped, and need three inverters.
    data_tests:
      - one_row_per:
          name: inverter_dc_daily_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id, local_date]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: voltage_ratio_pct
        data_type: double
        description: Its DC voltage over the median of its peers in the same intervals.
      - name: current_ratio_pct
        data_type: double
        description: The same for its DC current per kW of modules.
      - name: efficiency_ratio_pct
        data_type: double
        description: The same for its AC over its DC power.
      - name: efficiency_pct
        data_type: double
        description: Its AC over its DC energy.
      - name: max_temp_inverter_c
        data_type: double
        description: Its own highest temperature in daylight.
