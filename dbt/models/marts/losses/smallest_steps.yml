models:
  - name: smallest_steps
    description: >-
      One row per plant and per inverter, with the smallest loss of capacity that its record can
      show. A smaller one opens no order.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: An inverter, or plant for a loss that all its devices share.
      - name: reference
        data_type: varchar
        description: What the step is measured against, which is peers, physics or envelope.
      - name: smallest_step_pct
        data_type: double
        description: >-
          Six times the scatter of its ratio from week to week, and no less than the floor under
          losses in plant.yaml.
