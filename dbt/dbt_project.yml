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
