models:
  - name: month_figures
    description: One row per month and figure of the owner's report, as the figure stands now.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: figure
        data_type: varchar
        description: >-
          The figure's name, which ends in its unit. A cause of the ledger is such as outage_kwh.
      - name: value
        data_type: double
        description: The figure; null where it is not known.
