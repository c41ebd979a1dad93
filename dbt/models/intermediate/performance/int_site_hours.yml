models:
  - name: int_site_hours
    description: The rows of site_hourly, which describes their columns, kept by day_id.
