models:
  - name: status_codes
    description: >-
      One row per status code that a plant has logged, with what its devices made under it.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: code
        data_type: varchar
        description: The code as it was logged.
      - name: category
        data_type: varchar
        description: Its category in status_codes.csv. A code without one changes nothing.
      - name: device_count
        data_type: integer
        description: The devices that logged it.
      - name: first_day
        data_type: date
        description: The first day on which it was logged.
      - name: last_day
        data_type: date
        description: The last such day.
      - name: logged_hours
        data_type: double
        description: Its hours, summed over the devices.
      - name: sunlit_hours
        data_type: double
        description: Those of them in which an inverter should run and the power is known.
      - name: mean_power_kw
        data_type: double
        description: A device's mean power in those hours.
