models:
  - name: soiling_daily
    description: One row per plant and calendar day of its record, by the default method.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: soiling_ratio
        data_type: double
        description: Output as a share of what clean modules would give.
      - name: measured_ratio
        data_type: double
        description: >-
          The performance of the day over that of clean modules; null on days set aside.
      - name: dirt_days
        data_type: double
        description: Expected days of dirt on the modules.
      - name: energy_lost_kwh
        data_type: double
        description: Energy lost to dirt, as the ledger books it; null where it is not assessed.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: fitted_ratio
        data_type: double
        description: >-
          The soiling ratio that the output shows. It is soiling_ratio unless a station leads.
      - name: station_ratio
        data_type: double
        description: The ratio that the soiling stations measured.
      - name: regainable_kwh
        data_type: double
        description: >-
          What clean modules would have added on that day. It leaves out the hours at a limit or in
          a stop.
      - name: regainable_revenue
        data_type: double
        description: What that energy is worth.
