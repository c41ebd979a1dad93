models:
  - name: site_hourly
    description: The flows of site_daily, by the hour.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: hour_utc
        data_type: timestamp
        description: The hour's start.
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
      - name: soc_pct
        data_type: double
        description: The battery's mean state of charge.
