models:
  - name: availability_daily
    description: >-
      One row per day and inverter, and one for the plant, whose hours are those of its inverters
      weighted by their size. A day of service without any readings is one without communication.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: sunlit_hours
        data_type: double
        description: >-
          Hours with at least 50 W/m2 on the modules or, without irradiance, with the sun 10 degrees
          up.
      - name: down_hours
        data_type: double
        description: Sunlit hours in which it was seen to give nothing, unless under snow.
      - name: no_communication_hours
        data_type: double
        description: >-
          Sunlit hours in which nothing tells whether it ran. They count neither as up nor as down.
      - name: energy_kwh
        data_type: double
        description: "{{ doc('energy_kwh') }}"
      - name: energy_lost_kwh
        data_type: double
        description: Energy lost while it was down.
      - name: time_availability_pct
        data_type: double
        description: The share of the known sunlit hours in which it ran.
      - name: irradiance_availability_pct
        data_type: double
        description: >-
          The same, with each hour weighted by the irradiance on the modules.
