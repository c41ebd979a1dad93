name: sunledger
profile: sunledger
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false

models:
  sunledger:
    staging:
      +schema: staging
      +materialized: view
    intermediate:
      +schema: intermediate
      +materialized: stale_days
    marts:
      +schema: marts
      +materialized: table
      +contract: {enforced: true}
      # Tables are only those that take long, or that many others read.
      performance: {+materialized: view}
      quality: {+materialized: view}
      # These only round what an analysis wrote. A view is built once, and not by each run.
      adequacy: {+materialized: view}
      reliability: {+materialized: view}
      trackers:
        +materialized: view
        tracker_loss_daily: {+materialized: table}
      # Publishing reads each of these once. Tables are those that take long, or that others read.
      events: {+materialized: view}
      losses:
        +materialized: view
        availability_daily: {+materialized: table}
        energy_balance: {+materialized: table}
        repair_months: {+materialized: table}
        work_orders: {+materialized: table}
      soiling:
        +materialized: view
        soiling_daily: {+materialized: table}
      strings:
        +materialized: view
        string_losses: {+materialized: table}
