models:
  - name: site_daily
    description: One row per day of a plant that logs its grid, load or battery.
    data_tests:
      - one_row_per:
          name: site_daily_has_no_repeated_rows
          arguments: {columns: [plant_id, local_date]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: pv_kwh
        data_type: double
        description: The array's own.
      - name: load_kwh
        data_type: double
        description: What the site used.
      - name: export_kwh
        data_type: double
        description: What went to the grid.
      - name: import_kwh
        data_type: double
        description: What came from the grid.
      - name: charge_kwh
        data_type: double
        description: What went into the battery.
      - name: discharge_kwh
        data_type: double
        description: What came out of the battery.
      - name: self_consumption_pct
        data_type: double
        description: The share of the array's energy that was not exported.
      - name: self_sufficiency_pct
        data_type: double
        description: The share of the load that was not imported.
      - name: revenue
        data_type: double
        description: The export at its price.
      - name: savings
        data_type: double
        description: The load less the import, at the import tariff.
      - name: coverage_pct
        data_type: double
        description: The share of the day for which the flows are known.
