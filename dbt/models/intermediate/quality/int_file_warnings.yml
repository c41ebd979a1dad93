models:
  - name: int_file_warnings
    description: One row per kind of conflict of a plant, and per source whose files lose data.
