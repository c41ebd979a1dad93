models:
  - name: int_service_spans
    description: >-
      One row per signal of a device and period of service, up to the plant's last data.
    columns:
      - {name: first_day, description: The day_id of the first day.}
      - {name: last_day, description: The day_id of the last day.}
