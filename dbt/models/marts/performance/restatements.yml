models:
  - name: restatements
    description: One row per closed month and figure that has changed since it was issued.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: figure
        data_type: varchar
        description: The figure's name, as in month_figures.
      - name: issued
        data_type: double
        description: Its value when the month was closed.
      - name: current
        data_type: double
        description: Its value now.
      - name: change
        data_type: double
        description: The current value less the issued one.
