models:
  - name: irradiance_histograms
    description: >-
      One row per season, hour, fitted distribution and Freedman-Diaconis bin of the days with
      irradiance. Every distribution of a season and hour has the same bins and counts.
    data_tests:
      - one_row_per:
          name: irradiance_histograms_has_no_repeated_rows
          arguments: {columns: [plant_id, season, hour, distribution, bin_low_w_m2]}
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
      - name: bin_low_w_m2
        data_type: double
        description: The bin's lower edge of hourly mean GHI.
      - name: bin_high_w_m2
        data_type: double
        description: Its upper edge.
      - name: day_count
        data_type: integer
        description: Days in the bin.
      - name: fitted_day_count
        data_type: double
        description: Days that the distribution expects in the bin.
      - name: cumulative_pct
        data_type: double
        description: Share of the days up to the upper edge.
      - name: fitted_cumulative_pct
        data_type: double
        description: The distribution's distribution function at the upper edge.
