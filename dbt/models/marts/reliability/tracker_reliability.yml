models:
  - name: tracker_reliability
    description: >-
      One row per power signal, state and method, from the detected days. The device `plant` pools
      all signals.
    data_tests:
      - one_row_per:
          name: tracker_reliability_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id, state, method]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: state
        data_type: varchar
        description: 'Which periods are fitted: operating or repair.'
      - name: method
        data_type: varchar
        description: >-
          mle, for censored maximum likelihood, or median_rank, for regression on median ranks.
      - name: status
        data_type: varchar
        description: >-
          fitted, or why there is no fit: too_few_spells, no_spread, no_failures, no_decided_days or
          split_out_of_range.
      - name: spell_count
        data_type: integer
        description: Periods of this state.
      - name: censored_count
        data_type: integer
        description: Periods cut short by an end of the record or a hole in it.
      - name: weibull_shape
        data_type: double
        description: >-
          Below 1, a period is likeliest to end early; above 1, the chance grows with its age. Where
          two parts are kept, that of one line through both.
      - name: weibull_shape_low
        data_type: double
        description: Lower end of the confidence interval of the shape; mle only.
      - name: weibull_shape_high
        data_type: double
        description: Upper end of the confidence interval of the shape; mle only.
      - name: weibull_scale_days
        data_type: double
        description: The time by which 63% of periods have ended.
      - name: weibull_scale_low_days
        data_type: double
        description: Lower end of the confidence interval of the scale; mle only.
      - name: weibull_scale_high_days
        data_type: double
        description: Upper end of the confidence interval of the scale; mle only.
      - name: mean_days
        data_type: double
        description: >-
          Mean length of a period under the fitted distribution. Ill-conditioned where fit_form is
          refitted.
      - name: mean_low_days
        data_type: double
        description: Lower end of the confidence interval of the mean; mle only.
      - name: mean_high_days
        data_type: double
        description: Upper end of the confidence interval of the mean; mle only.
      - name: availability_pct
        data_type: double
        description: >-
          Observed share of days on which no tracker behind the signal was stuck. That of mle is the
          headline; median_rank counts undecided days as operation.
        data_tests:
          - within:
              name: tracker_reliability_availability_pct_is_in_range
              arguments: {low: 0, high: 100}
      - name: availability_low_pct
        data_type: double
        description: Lower end of the confidence interval of long-run availability; mle only.
      - name: availability_high_pct
        data_type: double
        description: Upper end of the confidence interval of long-run availability; mle only.
      - name: undecided_pct
        data_type: double
        description: Share of recorded days that are neither working nor failure.
      - name: recorded_days
        data_type: integer
        description: Days in the record, summed over pooled signals.
      - name: sample_mean_days
        data_type: double
        description: Plain mean of the periods that are not censored.
      - name: fit_form
        data_type: varchar
        description: 'For median_rank: one_line, bathtub, two_parts or refitted.'
      - name: ss4
        data_type: double
        description: >-
          For median_rank: Taylor's skill of the final distribution at the points it was fitted to;
          1 is perfect.
      - name: one_line_ss4
        data_type: double
        description: 'For median_rank: Taylor''s skill of one line through all ranks.'
      - name: split_days
        data_type: double
        description: Durations up to this are the first part of a split fit.
      - name: first_part_shape
        data_type: double
        description: Weibull shape of the first part.
      - name: first_part_scale_days
        data_type: double
        description: Weibull scale of the first part.
      - name: second_part_shape
        data_type: double
        description: Weibull shape of the second part.
      - name: second_part_scale_days
        data_type: double
        description: Weibull scale of the second part.
      - name: quartile_rate_per_day
        data_type: double
        description: 'For a refit: third quartile of the first part''s hazard.'
      - name: refit_point_pct
        data_type: double
        description: >-
          For a refit: F of the point, at the shortest duration, that replaces the first part.
