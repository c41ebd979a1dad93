models:
  - name: int_flows
    description: >-
      The logged flows of a site's battery, grid and load in kW, on each grid of the day, for the
      plant and for each device that has any.
    columns:
      - {name: is_night, description: "{{ doc('int_is_night') }}"}
      - {name: charge_kw, description: "{{ doc('int_charge_kw') }}"}
      - {name: discharge_kw, description: "{{ doc('int_discharge_kw') }}"}
      - {name: export_kw, description: "{{ doc('int_export_kw') }}"}
      - {name: import_kw, description: "{{ doc('int_import_kw') }}"}
      - {name: load_kw, description: "{{ doc('int_load_kw') }}"}
      - {name: soc, description: "{{ doc('int_soc') }}"}
      - name: battery_kw
        description: Positive when it discharges, and zero without a battery.
      - name: grid_kw
        description: Positive when the site exports.
      - name: has_only_flows
        description: The array's own power is not logged.
      - {name: is_battery_installed, description: Its battery has had a reading by this day.}
