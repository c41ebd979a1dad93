models:
  - name: plants
    description: One row per plant, with its main settings.
    data_tests:
      - one_row_per:
          name: plants_has_no_repeated_rows
          arguments: {columns: [plant_id]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: name
        data_type: varchar
        description: The name for people to read.
      - name: latitude
        data_type: double
        description: "{{ doc('latitude') }}"
      - name: longitude
        data_type: double
        description: "{{ doc('longitude') }}"
      - name: timezone
        data_type: varchar
        description: The zone that defines the plant's day.
      - name: dc_capacity_kw
        data_type: double
        description: "{{ doc('dc_capacity_kw') }}"
      - name: ac_capacity_kw
        data_type: double
        description: "{{ doc('ac_capacity_kw') }}"
      - name: mount_type
        data_type: varchar
        description: fixed, single_axis or dual_axis.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: tariff_per_kwh
        data_type: double
        description: What one kWh earns.
      - name: mount_geometry
        data_type: varchar
        description: The mount's settings as JSON, with the defaults filled in.
      - name: peer_group
        data_type: varchar
        description: The name that it shares with the plants that it is held against.
      - name: has_remote_irradiance
        data_type: boolean
        description: Whether irradiance comes from a satellite or from another site.
