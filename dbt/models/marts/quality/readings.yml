models:
  - name: readings
    description: >-
      One row per device, signal and interval, on the days for which a file has that signal.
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
      - name: ts_utc
        data_type: timestamp
        description: The start of the interval, in UTC.
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: interval_s
        data_type: integer
        description: The length of the interval in seconds.
      - name: value_raw
        data_type: double
        description: >-
          What the files said, in the signal's stored unit: W/m2, degC, m/s, mm, kW, A, V, degrees
          or kWh.
      - name: value
        data_type: double
        description: The value after checks and gap filling, in the same unit.
      - name: quality
        data_type: varchar
        description: >-
          Why value differs from value_raw. ok: it does not. night: set to zero. counted: the step
          of an energy counter or a running total. reversed: with the other sign. stalled: what a
          counter that repeated itself would have read. held: unchanged in a log that writes on
          change. rescaled: divided by a power of ten. missing, conflict, out_of_range, frozen,
          wrong_unit, false_zero, overflow: no value. interpolated, from_sensors, from_counter:
          filled.
      - name: quality_before_filling
        data_type: varchar
        description: >-
          The same as quality, except that a filled reading keeps the reason why it needed filling.
