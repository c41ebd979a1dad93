models:
  - name: int_service_spans
    description: >-
      One row per signal of a device and period of service, up to the plant's last data.
