models:
  - name: tracker_loss_models
    description: One row per regression of the loss table on clear-sky index c and angle a.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: model
        data_type: varchar
        description: >-
          line, quadratic, cubic, quartic or line_and_neighbours; or quadratic_with_halves, which
          also uses d, the afternoon's clear-sky index less the morning's.
      - name: is_chosen
        data_type: boolean
        description: >-
          The equation that answers what-if questions: the simplest within one standard error of the
          best model, else the best equation.
      - name: equation
        data_type: varchar
        description: >-
          The loss with the whole plant stuck, fitted on all the days. Null for the neighbours.
      - name: coefficients
        data_type: varchar
        description: >-
          The same as JSON: for each term the powers of c, a and d, and the coefficient.
      - name: cv_rmse_pct
        data_type: double
        description: >-
          Root mean square error in points, over five folds of the days that are not held out.
      - name: cv_standard_error_pct
        data_type: double
        description: The standard error of cv_rmse_pct.
      - name: r2
        data_type: double
        description: The share of the variance that is explained on the held-out days.
      - name: rmse_pct
        data_type: double
        description: Root mean square error on the held-out days, in points.
      - name: mae_pct
        data_type: double
        description: Mean absolute error on the held-out days, in points.
      - name: held_out
        data_type: varchar
        description: >-
          months, for January, April, July and October; or days, for every fourth day of a shorter
          record.
      - name: day_count
        data_type: integer
        description: The days that were used, held-out ones included.
      - name: held_out_day_count
        data_type: integer
        description: The days that were held out.
      - name: outlier_count
        data_type: integer
        description: >-
          Rows of the loss table that were left out of the fits, though not of the scores.
      - name: min_clear_sky_index
        data_type: double
        description: The dullest of the days.
      - name: max_clear_sky_index
        data_type: double
        description: The clearest of the days.
      - name: min_angle_deg
        data_type: double
        description: The least angle that the mount can take.
      - name: max_angle_deg
        data_type: double
        description: The greatest angle that the mount can take.
