models:
  - name: tracker_forecast
    description: >-
      One row per power signal and method: the renewal process and, for mle, the failures to expect.
      The device `plant` counts failures behind any signal.
    data_tests:
      - one_row_per:
          name: tracker_forecast_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id, method]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: method
        data_type: varchar
        description: >-
          mle, for censored maximum likelihood, or median_rank, for regression on median ranks.
      - name: status
        data_type: varchar
        description: >-
          fitted, or the status in tracker_reliability of a distribution that the process needs, if
          that could not be fitted.
      - name: renewal_process
        data_type: varchar
        description: >-
          ordinary, where repair takes a negligible share of the time, or alternating. Null without
          failures.
      - name: repair_share_pct
        data_type: double
        description: Observed share of the time in repair, which decides the process.
      - name: steady_availability_pct
        data_type: double
        description: Mean operating time over mean cycle, under the fitted distributions.
      - name: as_of_date
        data_type: date
        description: The last day of the plant's record.
      - name: signal_count
        data_type: integer
        description: Power signals that the forecast covers.
      - name: current_state
        data_type: varchar
        description: >-
          operating or repair, at the last verdict. Null without a forecast, for several signals, or
          if that verdict is old.
      - name: current_spell_days
        data_type: double
        description: How long that state had lasted.
      - name: failure_chance_30d_pct
        data_type: double
        description: Chance that a new failure is seen in the next 30 days.
      - name: failure_chance_30d_low_pct
        data_type: double
        description: Lower end of the confidence interval of that chance; mle only.
      - name: failure_chance_30d_high_pct
        data_type: double
        description: Upper end of the confidence interval of that chance; mle only.
      - name: failures_next_year
        data_type: double
        description: >-
          Expected number of new failures seen in the next 365 days. Those wholly within undecided
          days come on top.
      - name: failures_next_year_low
        data_type: double
        description: Lower end of the confidence interval of that expected number; mle only.
      - name: failures_next_year_high
        data_type: double
        description: Upper end of the confidence interval of that expected number; mle only.
      - name: undecided_pct
        data_type: double
        description: Share of recorded days that are neither working nor failure.
