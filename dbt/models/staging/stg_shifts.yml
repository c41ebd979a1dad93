models:
  - name: stg_shifts
    description: >-
      One row per load, series and day whose stamps are moved, for the batch and two days around.
    columns:
      - {name: load_id, description: "{{ doc('int_load_id') }}"}
      - {name: shift_s, description: The seconds that are added to the stamps.}
      - {name: first_s, description: The first stamp that belongs to the day.}
      - {name: end_s, description: The first stamp that belongs to the next day.}
