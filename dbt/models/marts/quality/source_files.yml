models:
  - name: source_files
    description: >-
      One row per file and source that matches it, also after the file has left the inbox.
    data_tests:
      - one_row_per:
          name: source_files_has_no_repeated_rows
          arguments: {columns: [plant_id, source_name, path]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: path
        data_type: varchar
        description: The file's path within the plant's folder.
      - name: source_name
        data_type: varchar
        description: The source in plant.yaml that reads the file.
      - name: status
        data_type: varchar
        description: >-
          loaded; failed; duplicate (of another file); excluded (no source matches it any more); or
          pending (it changed while it was read).
        data_tests:
          - accepted_values:
              name: source_files_status_is_known
              arguments: {values: [loaded, failed, duplicate, excluded, pending]}
      - name: rows_read
        data_type: bigint
        description: >-
          Data rows, which is rows_loaded plus rows_rejected. Titles, headers and empty rows are not
          data.
      - name: rows_loaded
        data_type: bigint
        description: Rows whose readings are in the store.
      - name: rows_rejected
        data_type: bigint
        description: Rows left out, for the reasons in message.
      - name: message
        data_type: varchar
        description: What went wrong or was left out, where, and what to do.
      - name: sha256
        data_type: varchar
        description: The SHA-256 of the file's content.
