models:
  - name: irradiance_models
    description: >-
      One row per season, hour and distribution of hourly mean GHI, fitted to the days with
      irradiance.
    data_tests:
      - one_row_per:
          name: irradiance_models_has_no_repeated_rows
          arguments: {columns: [plant_id, season, hour, distribution]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: season
        data_type: varchar
        description: >-
          winter, spring, summer or autumn of the site's hemisphere. They start on 20 March, 21
          June, 22 September and 21 December.
      - name: hour
        data_type: integer
        description: The hour that starts at this time on the plant's clock, from 0 to 23.
      - name: distribution
        data_type: varchar
        description: gev, normal, lognormal, gamma, weibull or beta.
      - name: status
        data_type: varchar
        description: >-
          fitted, or why there is no fit: too_few_samples, dark, no_spread or not_converged.
        data_tests:
          - accepted_values:
              name: irradiance_models_status_is_known
              arguments: {values: [fitted, too_few_samples, dark, no_spread, not_converged]}
      - name: sample_count
        data_type: integer
        description: Days on which this hour was measured.
      - name: year_count
        data_type: integer
        description: Years that those days come from. The season around New Year counts as one.
      - name: zero_pct
        data_type: double
        description: >-
          Share of those days without irradiance in this hour. The distribution describes the
          others.
      - name: sample_mean_w_m2
        data_type: double
        description: Mean GHI of all those days.
      - name: shape
        data_type: double
        description: >-
          The GEV's xi, negative with an upper bound (SciPy's c is minus xi); the log-normal's
          sigma; the shape of gamma and Weibull; the beta's a. Null for the normal distribution.
      - name: second_shape
        data_type: double
        description: The beta distribution's b.
      - name: location_w_m2
        data_type: double
        description: >
          The location of the GEV and the mean of the normal distribution; 0 for the others.
      - name: scale_w_m2
        data_type: double
        description: >-
          The distribution's scale: for the log-normal distribution its median, and for the beta
          distribution its upper end.
      - name: mean_w_m2
        data_type: double
        description: The distribution's mean.
      - name: std_w_m2
        data_type: double
        description: The distribution's standard deviation; null where it is infinite.
      - name: entropy_nats
        data_type: double
        description: The distribution's differential entropy, of GHI in W/m2.
      - name: log_likelihood
        data_type: double
        description: Of the days with irradiance, under the distribution.
      - name: aic
        data_type: double
        description: Akaike's information criterion; lower is better.
      - name: aic_rank
        data_type: integer
        description: 1 for the lowest AIC of the season and hour.
      - name: is_best
        data_type: boolean
        description: The distribution has the lowest AIC. It may still be rejected.
      - name: chi_square
        data_type: double
        description: Pearson's statistic, in classes of equal chance.
      - name: degrees_of_freedom
        data_type: integer
        description: Classes, less one, less the fitted parameters.
      - name: p_value
        data_type: double
        description: Of the chi-square test.
      - name: is_rejected
        data_type: boolean
        description: The chi-square test rejects the distribution, by default at 5%.
      - name: pooling_p_value
        data_type: double
        description: >-
          Of the Kruskal-Wallis test that the years are alike; null with fewer than two.
      - name: is_pooling_rejected
        data_type: boolean
        description: The years differ, so the distribution describes their mixture.
      - name: holdout_year
        data_type: integer
        description: >-
          The latest whole year, which a second fit left out; null with fewer than two.
      - name: holdout_p_value
        data_type: double
        description: Of the chi-square test of that second fit on the year left out.
      - name: is_holdout_rejected
        data_type: boolean
        description: That test rejects the distribution.
