models:
  - name: int_failures
    description: >-
      One row per failure of an inverter, or of a plant that shows no inverters, in hours since its
      record began. A device without any has one row without times.
    columns:
      - {name: record_h, description: The length of the device's record.}
      - name: heard_days
        description: "The day_id of each day with contact, on the device's first row only."
      - {name: start_h, description: When the failure began.}
      - {name: end_h, description: When the failure ended.}
      - {name: is_open, description: "{{ doc('int_is_open') }}"}
