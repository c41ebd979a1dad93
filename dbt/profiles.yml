sunledger:
  target: run
  outputs:
    # Inside a run, the store is already attached to this in-memory database.
    run:
      type: duckdb
      path: ":memory:sunledger"
      database: store
      attach: [{path: ":memory:", alias: store}]
      threads: 1
    # The workspace's own models are built in the draft of the warehouse.
    custom:
      type: duckdb
      path: "{{ env_var('SUNLEDGER_DRAFT', 'warehouse.draft') }}"
      schema: custom
      settings: {memory_limit: "{{ env_var('SUNLEDGER_DRAFT_MEMORY', '2GB') }}"}
      keep_open: false
      threads: 1
    # For working on the models with dbt's own command line.
    dev:
      type: duckdb
      path: ":memory:"
      database: store
      attach: [{path: "{{ env_var('SUNLEDGER_STORE', 'data/store/main.duckdb') }}", alias: store}]
      threads: 1
