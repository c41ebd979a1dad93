name: sunledger
profile: sunledger
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false

# A tag names the phase that builds a model. Python assets run between the phases.
models:
  sunledger:
    staging:
      +schema: staging
      +materialized: table
      +tags: [quality]
    intermediate:
      +schema: intermediate
      +materialized: stale_days
      quality:
        +tags: [quality]
      daily:
        +tags: [daily]
      losses:
        +materialized: table
        +tags: [marts]
    marts:
      +schema: marts
      +materialized: table
      +tags: [marts]
      +contract: {enforced: true}
