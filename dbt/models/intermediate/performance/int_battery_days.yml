models:
  - name: int_battery_days
    description: >-
      The days that show whether a battery works. A day without surplus or demand, on which it
      rests, has no row.
    columns:
      - {name: cause, description: "{{ doc('int_cause') }}"}
      - {name: is_faulty, description: "{{ doc('int_is_faulty') }}"}
      - {name: days_to_confirm, description: "{{ doc('int_days_to_confirm') }}"}
      - {name: finding, description: "{{ doc('int_finding') }}"}
