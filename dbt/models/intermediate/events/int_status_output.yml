models:
  - name: int_status_output
    description: One row per day, device and status code, with what the device made under it.
    columns:
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: hours, description: The hours for which the code was logged.}
      - {name: sunlit_hours, description: "{{ doc('int_sunlit_hours') }}"}
      - {name: energy_kwh, description: "{{ doc('int_energy_kwh') }}"}
