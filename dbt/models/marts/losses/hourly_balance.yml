models:
  - name: hourly_balance
    description: >-
      One row per device and hour of daylight in which its power is known. What the plant's energy
      has beyond those hours, such as the loss between the inverters and the meter, is one row a
      day of plant, with no hour. The rows of a day sum to energy_balance.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: device_id
        data_type: varchar
        description: >-
          An inverter, or plant where the inverters were not metered.
      - name: hour_utc
        data_type: timestamp
        description: >-
          The start of an hour of the plant's clock; null for energy that has no hour, such as a
          daily total.
      - name: expected_kwh
        data_type: double
        description: >-
          What it would have made if healthy, clean, new and without a limit.
      - name: actual_kwh
        data_type: double
        description: >-
          What it made.
      - name: poa_w_m2
        data_type: double
        description: >-
          The mean irradiance on its modules, the rear's share included; null where none was
          measured.
      - name: limit_kw
        data_type: double
        description: >-
          The lowest set-point or export limit of the plant in that hour.
      - name: price_per_kwh
        data_type: double
        description: >-
          The hour's mean price or tariff. Losses take the price of each interval.
      - name: neighbour_kwh
        data_type: double
        description: >-
          What it would have made if healthy, going by the other plants of its peer group.
