models:
  - name: string_losses
    description: >-
      One row per day, per month and per year, with the plant's losses on its evaluated box-days.
      Filter on period before summing.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: period
        data_type: varchar
        description: day, month or year.
      - name: first_day
        data_type: date
        description: The first day of the period, in the plant's time zone.
      - name: evaluated_days
        data_type: integer
        description: Days on which any box has an estimate.
      - name: evaluated_pct
        data_type: double
        description: Share of the box-days that have an estimate. The others add no loss.
      - name: mean_missing_strings
        data_type: double
        description: Missing strings in the plant, as a mean over the evaluated days.
      - name: lost_current_a
        data_type: double
        description: Current that they would have carried around noon, as the same mean.
      - name: lost_ah
        data_type: double
        description: Charge that they would have carried.
      - name: lost_pct
        data_type: double
        description: That charge as a share of the ideal charge of the evaluated boxes.
      - name: energy_lost_kwh
        data_type: double
        description: What the ledger books to strings; null if no fault has a known energy.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: unpriced_box_days
        data_type: integer
        description: >-
          Faulty box-days that energy_lost_kwh leaves out, because the plant's AC power is not known
          or does not fit the boxes' current.
      - name: underperformance_kwh
        data_type: double
        description: AC energy that underperforming boxes fell short by, apart from energy_lost_kwh.
      - name: underperformance_revenue_lost
        data_type: double
        description: That energy at the price of its days.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
