models:
  - name: clock_days
    description: One row per source and day, with the error of its logger's clock.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: source
        data_type: varchar
        description: The source in plant.yaml.
      - name: local_date
        data_type: date
        description: The day by the source's own stamps.
      - name: shift_minutes
        data_type: double
        description: >-
          What must be added to the stamps, as the settings read them, to give true time. Null for a
          source without a signal that shows sunrise and sunset.
      - name: is_applied
        data_type: boolean
        description: The day's readings were moved before any analysis.
      - name: applied_minutes
        data_type: double
        description: By how much they were moved, which is a whole number of intervals.
      - name: weather_shift_minutes
        data_type: double
        description: >-
          The shift of the source's weather signals. It differs from shift_minutes where a file
          holds the columns of two loggers.
      - name: weather_applied_minutes
        data_type: double
        description: By how much the weather signals were moved.
