models:
  - name: int_string_spells
    description: >-
      One row per run of evaluated days on which a box's current was short, whatever the output says.
