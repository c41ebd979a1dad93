models:
  - name: tracker_reliability
    description: >-
      One row per power signal, state and method. The device `plant` pools all signals.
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
        description: 'Which spells are fitted: operating or repair.'
      - name: method
        data_type: varchar
        description: mle, for censored maximum likelihood.
      - name: status
        data_type: varchar
        description: >-
          fitted, or why there is no fit: too_few_spells, no_spread, no_failures or no_decided_days.
      - name: spell_count
        data_type: integer
        description: Spells of this state.
      - name: censored_count
        data_type: integer
        description: Spells cut short by an end of the record or a hole in it.
      - name: weibull_shape
        data_type: double
        description: >-
          Below 1, a spell is likeliest to end early; above 1, the chance grows with its age.
      - name: weibull_shape_low
        data_type: double
        description: Lower end of the shape's 95% interval.
      - name: weibull_shape_high
        data_type: double
        description: Upper end of the shape's 95% interval.
      - name: weibull_scale_days
        data_type: double
        description: The time by which 63% of spells have ended.
      - name: weibull_scale_low_days
        data_type: double
        description: Lower end of the scale's 95% interval.
      - name: weibull_scale_high_days
        data_type: double
        description: Upper end of the scale's 95% interval.
      - name: mean_days
        data_type: double
        description: Mean length of a spell under the fitted law.
      - name: mean_low_days
        data_type: double
        description: Lower end of the mean's 95% interval.
      - name: mean_high_days
        data_type: double
        description: Upper end of the mean's 95% interval.
      - name: availability_pct
        data_type: double
        description: Observed share of days on which no tracker behind the signal was stuck.
        data_tests:
          - within:
              name: tracker_reliability_availability_pct_is_in_range
              arguments: {low: 0, high: 100}
      - name: undecided_pct
        data_type: double
        description: Share of recorded days that are neither working nor failure.
      - name: recorded_days
        data_type: integer
        description: Days in the record, summed over pooled signals.
