models:
  - name: int_contract_days
    description: >-
      One row per day of a plant with a contract or exclusions. The columns `eligible_` sum
      int_contract_sums over the contract's intervals, and `excluded_` over those of exclusions.csv.
      Energy is the meter's where there is one.
    columns:
      - name: excluded_outage_share
        description: The share of the day's outages, by irradiation, that lies in excluded hours.
