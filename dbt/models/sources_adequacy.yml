sources:
  - name: results
    schema: work
    tables:
      - name: irradiance_models
        description: Laws of hourly GHI and their tests.
        config: {meta: {asset: irradiance_fit}}
      - name: irradiance_histograms
        description: Histograms of hourly GHI beside the laws.
        config: {meta: {asset: irradiance_fit}}
      - name: adequacy_hourly
        description: Loss of load in each hour of the day.
        config: {meta: {asset: supply_adequacy}}
      - name: adequacy_summary
        description: Loss of load over the year, and the fewest panels.
        config: {meta: {asset: supply_adequacy}}
      - name: hardware_states
        description: Capacity states of the household system.
        config: {meta: {asset: supply_adequacy}}
      - name: hardware_transitions
        description: Changes between those states.
        config: {meta: {asset: supply_adequacy}}
