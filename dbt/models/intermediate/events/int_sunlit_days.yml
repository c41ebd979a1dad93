models:
  - name: int_sunlit_days
    description: >-
      One row per day with any readings, and its sunlit hours.
    columns:
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
