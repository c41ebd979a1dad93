models:
  - name: int_silent_days
    description: >-
      One row per day of service on which nothing at all tells of an inverter or of the plant.
    columns:
      - {name: share, description: An inverter's weight among the silent ones.}
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
