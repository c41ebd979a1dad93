models:
  - name: devices
    description: One row per device that is listed in devices.csv or has readings.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: kind
        data_type: varchar
        description: >-
          station, inverter, string_box, tracker, sensor or meter; null if not listed.
      - name: parent_id
        data_type: varchar
        description: The device that it belongs to.
      - name: dc_capacity_kw
        data_type: double
        description: "{{ doc('dc_capacity_kw') }}"
      - name: ac_capacity_kw
        data_type: double
        description: "{{ doc('ac_capacity_kw') }}"
      - name: string_count
        data_type: integer
        description: The strings of a string box.
      - name: latitude
        data_type: double
        description: "{{ doc('latitude') }}"
      - name: longitude
        data_type: double
        description: "{{ doc('longitude') }}"
      - name: region
        data_type: varchar
        description: The region given for it or for its nearest parent.
      - name: signals
        data_type: varchar
        description: The signals that it has readings of; null if it has none.
      - name: tilt_deg
        data_type: double
        description: Its own tilt, if devices.csv gives one.
      - name: azimuth_deg
        data_type: double
        description: Its own azimuth, east of north, if devices.csv gives one.
      - name: valid_from
        data_type: date
        description: The first day of its latest row in devices.csv, which the other columns show.
      - name: valid_to
        data_type: date
        description: The last day of that row; null while the device is in service.
      - name: model
        data_type: varchar
        description: Its model, from devices.csv.
      - name: serial
        data_type: varchar
        description: Its serial number, from devices.csv.
      - name: warranty_until
        data_type: date
        description: The last day of its warranty, from devices.csv.
