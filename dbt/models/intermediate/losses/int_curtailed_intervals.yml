models:
  - name: int_curtailed_intervals
    description: One row per stretch of time in which a device's output sat on its set-point.
    columns:
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - {name: is_standing, description: "{{ doc('int_is_standing') }}"}
