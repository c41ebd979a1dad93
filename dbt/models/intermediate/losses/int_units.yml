models:
  - name: int_units
    description: >-
      One row per day and inverter or AC meter: its share of the plant, and whether its power or its
      boxes show that it ran. The plant's losses are those of the units that are `is_priced`, and
      its availability that of those that are `is_counted`.
