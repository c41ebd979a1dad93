sources:
  - name: results
    schema: work
    config: {meta: {asset: soiling_fit}}
    tables:
      - {name: soiling_methods, description: The rate and the advice by each method.}
      - {name: soiling_daily, description: The soiling ratio of each day.}
      - {name: cleaning_events, description: "Washes, rains and steps."}
      - {name: soiling_costs, description: The yearly cost of each interval and policy.}
      - {name: soiling_inverters, description: The rate of each inverter.}
