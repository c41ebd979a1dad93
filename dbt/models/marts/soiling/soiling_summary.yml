models:
  - name: soiling_summary
    description: One row per plant, by the method that its settings choose.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: method
        data_type: varchar
        description: robust, the default; linear, the method of Gobbo (2022); or station.
      - name: status
        data_type: varchar
        description: >-
          fitted; no_soiling; uncertain (dirt is neither proved nor excluded); or why there is no
          rate: too_few_days, no_washes or missing_input.
      - name: soiling_rate_pct_per_day
        data_type: double
        description: >-
          Output lost with each further day of dirt, as a positive share of clean output.
      - name: rate_low_pct_per_day
        data_type: double
        description: Lower end of the 95% interval of the rate.
      - name: rate_high_pct_per_day
        data_type: double
        description: Upper end of the 95% interval of the rate.
      - name: day_count
        data_type: integer
        description: Days that the rate rests on.
      - name: soiling_loss_pct
        data_type: double
        description: Mean loss over the record, weighted by energy.
      - name: current_loss_pct
        data_type: double
        description: The loss on the last day of the record.
      - name: advice
        data_type: varchar
        description: wash, do_not_wash or needs_prices; null without a rate.
      - name: best_interval_days
        data_type: integer
        description: >-
          Days from a cleaning, by wash or rain, to the next wash. Null where washing does not pay.
      - name: next_wash_date
        data_type: date
        description: The first day on which a wash pays, if it stays dry until then.
      - name: saving_per_year
        data_type: double
        description: What the best policy saves against the washes actually made.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: message
        data_type: varchar
        description: What is missing, or why washing is not advised.
      - name: cleaning_cost
        data_type: double
        description: What one wash costs.
      - name: dirt_cost_per_day
        data_type: double
        description: What a wash would regain on a usual day, at the dirt of the latest.
