models:
  - name: int_string_spells
    description: >-
      One row per run of evaluated days on which a box's current was short, whatever the output says.
    columns:
      - {name: cause, description: missing_strings or underperformance.}
      - {name: first_day, description: "{{ doc('int_first_day') }}"}
      - {name: last_day, description: "{{ doc('int_last_day') }}"}
      - {name: is_start_unknown, description: It began with the box's record.}
      - {name: closed_on, description: "{{ doc('int_closed_on') }}"}
      - {name: evaluated_days, description: Its days with a count.}
      - {name: most_missing_strings, description: The highest count.}
      - {name: last_missing_strings, description: The latest count.}
      - {name: string_count, description: The box's strings.}
      - {name: counted_days, description: The day_id of each day with a count.}
      - {name: counts, description: The count on each of them.}
