models:
  - name: int_status
    description: One row per day and unbroken span of one status code of a device.
    columns:
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - {name: is_carried, description: "{{ doc('int_is_carried') }}"}
