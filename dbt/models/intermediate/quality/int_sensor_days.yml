models:
  - name: int_sensor_days
    description: One row per day on which a doubted sensor was seen to be faulty or sound.
    columns:
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: is_faulty, description: "{{ doc('int_is_faulty') }}"}
      - {name: days_to_confirm, description: "{{ doc('int_days_to_confirm') }}"}
      - {name: finding, description: "{{ doc('int_finding') }}"}
