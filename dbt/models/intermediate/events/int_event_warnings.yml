models:
  - name: int_event_warnings
    description: One row per warning about status codes, events.csv or prices.
