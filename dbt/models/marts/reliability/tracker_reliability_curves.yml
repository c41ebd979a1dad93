models:
  - name: tracker_reliability_curves
    description: >-
      One row per power signal, method and elapsed time. The device `plant` is a typical signal of
      the pool. A curve is null where its distribution has no fit.
    data_tests:
      - one_row_per:
          name: tracker_reliability_curves_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id, method, elapsed_days]}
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
      - name: elapsed_days
        data_type: integer
        description: 'Days since the period began: daily to 30, then every fifth to 365.'
      - name: reliability_pct
        data_type: double
        description: Chance that an operating period lasts longer than this.
      - name: reliability_low_pct
        data_type: double
        description: Lower end of the confidence interval of reliability; mle only.
      - name: reliability_high_pct
        data_type: double
        description: Upper end of the confidence interval of reliability; mle only.
      - name: failure_rate_per_day
        data_type: double
        description: Hazard of failure after operating this long.
      - name: failure_rate_low_per_day
        data_type: double
        description: Lower end of the confidence interval of the failure rate; mle only.
      - name: failure_rate_high_per_day
        data_type: double
        description: Upper end of the confidence interval of the failure rate; mle only.
      - name: maintainability_pct
        data_type: double
        description: Chance that a repair is done by this time.
      - name: maintainability_low_pct
        data_type: double
        description: Lower end of the confidence interval of maintainability; mle only.
      - name: maintainability_high_pct
        data_type: double
        description: Upper end of the confidence interval of maintainability; mle only.
      - name: repair_rate_per_day
        data_type: double
        description: Hazard of a repair ending after lasting this long.
      - name: repair_rate_low_per_day
        data_type: double
        description: Lower end of the confidence interval of the repair rate; mle only.
      - name: repair_rate_high_per_day
        data_type: double
        description: Upper end of the confidence interval of the repair rate; mle only.
      - name: point_availability_pct
        data_type: double
        description: 'A(t): chance of being in operation this long after the end of a repair.'
      - name: point_availability_low_pct
        data_type: double
        description: Lower end of the confidence interval of A(t); mle only.
      - name: point_availability_high_pct
        data_type: double
        description: Upper end of the confidence interval of A(t); mle only.
      - name: km_reliability_pct
        data_type: double
        description: >-
          Kaplan-Meier estimate of reliability, for mle. Null beyond what the record can tell.
      - name: km_reliability_low_pct
        data_type: double
        description: Lower end of the confidence interval of km_reliability_pct; mle only.
      - name: km_reliability_high_pct
        data_type: double
        description: Upper end of the confidence interval of km_reliability_pct; mle only.
      - name: km_maintainability_pct
        data_type: double
        description: >-
          Kaplan-Meier estimate of maintainability, for mle. Null beyond what the record can tell.
      - name: km_maintainability_low_pct
        data_type: double
        description: Lower end of the confidence interval of km_maintainability_pct; mle only.
      - name: km_maintainability_high_pct
        data_type: double
        description: Upper end of the confidence interval of km_maintainability_pct; mle only.
