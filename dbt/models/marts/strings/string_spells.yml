models:
  - name: string_spells
    description: >-
      One row per run of evaluated days on which a box missed strings, or underperformed. Days
      without an estimate do not break a run.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: first_day
        data_type: date
        description: The first day on which the fault was seen.
      - name: last_day
        data_type: date
        description: The last day on which it was seen.
      - name: cause
        data_type: varchar
        description: >-
          missing_strings, underperformance, or moved_strings if the output stayed as it was, which
          costs nothing.
      - name: closed_on
        data_type: date
        description: The first evaluated day after last_day; null while the period is open.
      - name: is_open
        data_type: boolean
        description: The fault was still there on the box's last evaluated day.
      - name: is_start_unknown
        data_type: boolean
        description: It was already there on the box's first evaluated day.
      - name: is_confirmed
        data_type: boolean
        description: It was seen on more than one evaluated day.
      - name: evaluated_days
        data_type: integer
        description: The days on which it was seen.
      - name: most_missing_strings
        data_type: integer
        description: The highest count of the period.
      - name: last_missing_strings
        data_type: integer
        description: The count on last_day.
      - name: energy_lost_kwh
        data_type: double
        description: AC energy lost on those of the days on which the plant's power is known.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: revenue_lost_per_day
        data_type: double
        description: That of its work order, and without one the mean over those days.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
