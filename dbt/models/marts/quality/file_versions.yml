models:
  - name: file_versions
    description: >-
      One row per version of an overwritten file. An earlier version is kept if some of its readings
      still count, or were replaced by other values.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: path
        data_type: varchar
        description: The file's path within the plant's folder.
      - name: version
        data_type: integer
        description: The highest is the file's present content.
      - name: first_day
        data_type: date
        description: The first day on which this version's readings count.
      - name: last_day
        data_type: date
        description: The last such day.
      - name: reading_count
        data_type: bigint
        description: Its values that no later version has replaced.
      - name: message
        data_type: varchar
        description: Why it cannot be read with today's settings. Its earlier rows are then kept.
      - name: replaced_count
        data_type: bigint
        description: Its values that later versions replaced by others, or by empty cells.
      - name: first_replaced_day
        data_type: date
        description: The first day with such a value.
      - name: last_replaced_day
        data_type: date
        description: The last such day.
