models:
  - name: int_clock_months
    description: >-
      One row per signal and month, with how far its clear days' centre lies from solar noon.
    columns:
      - {name: local_month, description: "{{ doc('int_local_month') }}"}
      - {name: clear_day_count, description: The clear days that were measured.}
      - {name: offset_minutes, description: "{{ doc('int_offset_minutes') }}"}
      - {name: tolerance_minutes, description: The offset that clouds and the interval can explain.}
