models:
  - name: int_dirty_days
    description: >-
      One row per day of a plant that it pays to wash, which is faulty once a wash is due.
    columns:
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: is_faulty, description: "{{ doc('int_is_faulty') }}"}
      - {name: days_to_confirm, description: "{{ doc('int_days_to_confirm') }}"}
      - {name: finding, description: "{{ doc('int_finding') }}"}
      - {name: known_by, description: "{{ doc('int_known_by') }}"}
