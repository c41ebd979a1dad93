models:
  - name: budget_monthly
    description: One row per month with a budget and energy. The columns after gap_kwh add up to it.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: The first day of the month.
      - name: day_count
        data_type: integer
        description: Days with energy.
      - name: budget_kwh
        data_type: double
        description: The budget of the whole month, from budget.csv.
      - name: covered_budget_kwh
        data_type: double
        description: The budget for the share of the month's daylight that has power readings.
      - name: weather_adjusted_kwh
        data_type: double
        description: >-
          covered_budget_kwh in the insolation that came; null unless budget and plant both have
          insolation.
      - name: actual_kwh
        data_type: double
        description: Energy produced.
      - name: gap_kwh
        data_type: double
        description: actual_kwh less covered_budget_kwh.
      - name: weather_kwh
        data_type: double
        description: What more or less insolation than budgeted adds to the gap.
      - name: allowance_kwh
        data_type: double
        description: >-
          How much more than its weather-adjusted budget the plant would have made with no loss. It
          is the losses that the budget allows for and the budget's own error, and holds the weather
          too where that is null.
      - name: curtailment_kwh
        data_type: double
        description: What the ledger's cause curtailment adds to the gap. A loss is negative.
      - name: outage_kwh
        data_type: double
        description: What the ledger's cause outage adds to the gap. A loss is negative.
      - name: snow_kwh
        data_type: double
        description: What the ledger's cause snow adds to the gap. A loss is negative.
      - name: derating_kwh
        data_type: double
        description: What the ledger's cause derating adds to the gap. A loss is negative.
      - name: clipping_kwh
        data_type: double
        description: What the ledger's cause clipping adds to the gap. A loss is negative.
      - name: strings_kwh
        data_type: double
        description: What the ledger's cause strings adds to the gap. A loss is negative.
      - name: trackers_kwh
        data_type: double
        description: What the ledger's cause trackers adds to the gap. A loss is negative.
      - name: capacity_kwh
        data_type: double
        description: What the ledger's cause capacity adds to the gap. A loss is negative.
      - name: shading_kwh
        data_type: double
        description: What the ledger's cause shading adds to the gap. A loss is negative.
      - name: stow_kwh
        data_type: double
        description: What the ledger's cause stow adds to the gap. A loss is negative.
      - name: soiling_kwh
        data_type: double
        description: What the ledger's cause soiling adds to the gap. A loss is negative.
      - name: degradation_kwh
        data_type: double
        description: What the ledger's cause degradation adds to the gap. A loss is negative.
      - name: unexplained_kwh
        data_type: double
        description: What the ledger's cause unexplained adds to the gap. A loss is negative.
