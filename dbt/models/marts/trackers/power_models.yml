models:
  - name: power_models
    description: >-
      One row per power signal and inverter model. DC power is eta_pv * rating * POA / 1000 * (1 +
      k_t * (air temperature + k * POA - 25)), and P is that over the AC rating.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: inverter
        data_type: varchar
        description: 'The inverter model: linear, quadratic or pvwatts.'
      - name: status
        data_type: varchar
        description: fitted; no_clear_days (typical coefficients stand in); or no_rating.
      - name: is_best
        data_type: boolean
        description: The model that is used.
      - name: day_count
        data_type: integer
        description: Healthy clear days in the fit.
      - name: sample_count
        data_type: integer
        description: Intervals in the fit.
      - name: eta_pv
        data_type: double
        description: >-
          Efficiency of the array. Only its product with the inverter's is identified.
      - name: k_t
        data_type: double
        description: Change of power for each degC, as a fraction.
      - name: k
        data_type: double
        description: Warming of the modules in degC for each W/m2.
      - name: eta
        data_type: double
        description: Efficiency of the linear or the PVWatts inverter.
      - name: p_min
        data_type: double
        description: The P below which the inverter gives nothing.
      - name: c0
        data_type: double
        description: The quadratic inverter gives c0 + c1 P + c2 P^2 of its rating.
      - name: c1
        data_type: double
        description: The quadratic inverter's linear coefficient.
      - name: c2
        data_type: double
        description: The quadratic inverter's square coefficient.
      - name: rmse_kw
        data_type: double
        description: Root mean square error on the fitted days.
      - name: bias_kw
        data_type: double
        description: Mean of modelled minus measured power.
      - name: correlation
        data_type: double
        description: Correlation of modelled with measured power.
      - name: std_ratio
        data_type: double
        description: Standard deviation of modelled over that of measured power.
      - name: ss4
        data_type: double
        description: Taylor's skill score, from 0 to 1.
