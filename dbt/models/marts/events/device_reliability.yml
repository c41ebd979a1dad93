models:
  - name: device_reliability
    description: >-
      One row per inverter, from its `fault` events. A plant that shows no inverters has one row for
      itself.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: failure_count
        data_type: integer
        description: Its faults. Those with no running between them are one.
      - name: mtbf_hours
        data_type: double
        description: >-
          The calendar hours of its record outside faults and days without contact, over the number
          of failures.
      - name: mttr_hours
        data_type: double
        description: The mean calendar hours from a failure to its end, of those that have ended.
      - name: operating_status
        data_type: varchar
        description: >-
          Whether the periods between failures were fitted, or there are too_few_spells or
          no_spread.
      - name: operating_shape
        data_type: double
        description: >-
          The Weibull shape of the periods between failures. Below 1, the longer one has lasted, the
          less likely it is to end.
      - name: operating_shape_low
        data_type: double
        description: The lower end of its confidence interval.
      - name: operating_shape_high
        data_type: double
        description: The upper end of its confidence interval.
      - name: operating_scale_hours
        data_type: double
        description: The Weibull scale, within which 63% of them end.
      - name: repair_status
        data_type: varchar
        description: Whether the repairs were fitted, or there are too_few_spells or no_spread.
      - name: repair_shape
        data_type: double
        description: >-
          The Weibull shape of the repairs. Below 1, the longer one has lasted, the less likely it
          is to end.
      - name: repair_shape_low
        data_type: double
        description: The lower end of its confidence interval.
      - name: repair_shape_high
        data_type: double
        description: The upper end of its confidence interval.
      - name: repair_scale_hours
        data_type: double
        description: The Weibull scale, within which 63% of them end.
      - name: energy_lost_kwh
        data_type: double
        description: The energy that its faults lost.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
