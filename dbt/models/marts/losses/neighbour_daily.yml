models:
  - name: neighbour_daily
    description: >-
      One row per plant of a peer group and day on which two or more of its neighbours ran.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: peer_group
        data_type: varchar
        description: The name of the group.
      - name: energy_kwh
        data_type: double
        description: What the plant's meters read in the daylight that has data.
      - name: neighbour_kwh
        data_type: double
        description: >-
          What it would have made if healthy, going by its neighbours and by how it usually compares
          with them. Dirt and slow changes are part of what is usual.
      - name: neighbour_ratio_pct
        data_type: double
        description: The first over the second.
