models:
  - name: int_alarm_days
    description: One row per day and unbroken stretch of a device's alarms with one code.
    columns:
      - {name: code_id, description: The key of the code's text in raw.codes.}
      - {name: from_s, description: "{{ doc('int_from_s') }}"}
      - {name: to_s, description: "{{ doc('int_to_s') }}"}
      - {name: is_carried, description: "{{ doc('int_is_carried') }}"}
