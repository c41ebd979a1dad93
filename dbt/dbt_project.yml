name: sunledger
profile: sunledger
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false

models:
  sunledger:
    staging:
      +schema: staging
    intermediate:
      +schema: intermediate
    marts:
      +schema: marts
      +contract: {enforced: true}
      # A view is built once, and publishing reads it once. Tables take long, or others read them.
      losses:
        availability_daily: {+materialized: table}
        energy_balance: {+materialized: table}
        repair_months: {+materialized: table}
        work_orders: {+materialized: table}
      soiling:
        soiling_daily: {+materialized: table}
      strings:
        string_losses: {+materialized: table}
      trackers:
        tracker_loss_daily: {+materialized: table}
