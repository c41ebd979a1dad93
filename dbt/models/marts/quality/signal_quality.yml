models:
  - name: signal_quality
    description: One row per device, signal and month, with what the checks found.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: signal
        data_type: varchar
        description: "{{ doc('signal') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: interval_count
        data_type: bigint
        description: Intervals on the days that have this signal, and on those of missing_days.
      - name: logged_count
        data_type: bigint
        description: Intervals with a raw value.
      - name: conflict_count
        data_type: bigint
        description: Intervals with different values for one stamp.
      - name: out_of_range_count
        data_type: bigint
        description: Intervals outside the physical limits.
      - name: frozen_count
        data_type: bigint
        description: Intervals in a run of one repeated value.
      - name: filled_count
        data_type: bigint
        description: Intervals that were filled.
      - name: coverage_pct
        data_type: double
        description: "{{ doc('coverage_pct') }}"
      - name: peak
        data_type: double
        description: The highest value, in the signal's stored unit.
