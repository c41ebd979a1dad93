models:
  - name: int_outages
    description: One row per outage of a device, or per run of trips that follow each other closely.
