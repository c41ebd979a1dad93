models:
  - name: tracker_loss_monthly
    description: >-
      One row per month of a tracking plant, with the totals of the days that have a loss.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: loss_pct
        data_type: double
        description: The lost energy over the energy of healthy trackers.
      - name: energy_lost_kwh
        data_type: double
        description: The energy that stuck trackers lost.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: stuck_pct
        data_type: double
        description: >-
          The mean share of the plant that was stuck, over the days on which it is known.
      - name: max_stuck_pct
        data_type: double
        description: The greatest share that was stuck on one day.
      - name: share_sources
        data_type: varchar
        description: The sources of the month's stuck shares, joined by commas.
      - name: day_count
        data_type: integer
        description: "{{ doc('day_count') }}"
      - name: assessed_day_count
        data_type: integer
        description: Days that have a loss, be it zero. The others are missing from the totals.
      - name: stuck_day_count
        data_type: integer
        description: Days on which some tracker was stuck.
      - name: simulated_loss_kwh
        data_type: double
        description: >-
          The simulated loss as energy, by the published method. It needs no meter, and is not held
          to the measured shortfall.
