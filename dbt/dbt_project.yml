name: sunledger
profile: sunledger
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false

models:
  sunledger:
    staging:
      +schema: staging
      +materialized: table
    intermediate:
      +schema: intermediate
      +materialized: stale_days
    marts:
      +schema: marts
      +materialized: table
      +contract: {enforced: true}
      # These only round what an analysis wrote. A view is built once, and not by each run.
      adequacy: {+materialized: view}
      reliability: {+materialized: view}
      trackers:
        +materialized: view
        tracker_loss_daily: {+materialized: table}
