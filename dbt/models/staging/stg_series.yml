models:
  - name: stg_series
    description: >-
      One row per device, signal and grid, with the limits that its readings are held to.
    data_tests:
      - one_row_per:
          name: stg_series_has_no_repeated_rows
          arguments: {columns: [series_id]}
    columns:
      - {name: parent_id, description: "{{ doc('int_parent_id') }}"}
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - {name: phase_s, description: By how much the grid is shifted from the hour in UTC.}
      - {name: ac_kw, description: "{{ doc('int_ac_kw') }}"}
      - {name: limit_kw, description: The rating that the readings are held to.}
      - {name: highest_kw, description: The most that the device can give.}
      - {name: deadband, description: The change below which its historian writes nothing.}
      - {name: plateau, description: A value at which it is known to be limited.}
      - name: positive_draw_kw
        description: "Its own consumption, where that is logged as output."
      - name: role
        description: "battery, grid, hybrid or net, if a series of ac_power is not an array's alone."
      - {name: is_flow, description: "It is a declared flow of a battery, a load or the grid."}
      - {name: battery_id, description: The device whose battery's power is part of this series.}
      - {name: is_irradiance, description: "It is GHI, DHI, DNI or irradiance on the modules."}
      - {name: is_sunlit, description: The signal is zero at night.}
      - {name: lowest, description: The lowest possible reading.}
      - {name: highest, description: The highest possible reading.}
      - {name: frozen_samples, description: "{{ doc('int_frozen_samples') }}"}
      - {name: zero_band, description: "{{ doc('int_zero_band') }}"}
      - name: ceiling
        description: "A steady reading above this is clipping, or a tracker at its limit."
      - {name: max_gap_intervals, description: The longest gap that is interpolated.}
