models:
  - name: int_curtailed_days
    description: One row per day on which a set-point limited output for long enough to count.
    columns:
      - {name: is_standing, description: "{{ doc('int_is_standing') }}"}
