models:
  - name: int_site_intervals
    description: >-
      All flows of a site in kW, on each grid of the day, with the one that is not logged taken from
      the balance.
    columns:
      - {name: is_night, description: "{{ doc('int_is_night') }}"}
      - {name: is_partial, description: Some inverters are missing from pv_kw.}
      - {name: hours, description: "{{ doc('int_hours') }}"}
      - {name: logged_load_kw, description: The load as it was logged.}
      - {name: soc, description: "{{ doc('int_soc') }}"}
      - {name: soc_step, description: Its change since the interval before.}
      - {name: pv_kw, description: The array's power.}
      - {name: battery_kw, description: "The battery's power, positive while it discharges."}
      - {name: grid_kw, description: "The grid's power, positive for export."}
      - {name: load_kw, description: "{{ doc('int_load_kw') }}"}
      - {name: charge_kw, description: "{{ doc('int_charge_kw') }}"}
      - {name: discharge_kw, description: "{{ doc('int_discharge_kw') }}"}
      - {name: export_kw, description: "{{ doc('int_export_kw') }}"}
      - {name: import_kw, description: "{{ doc('int_import_kw') }}"}
      - {name: is_held, description: The export limit holds the array back.}
      - name: unmet_kw
        description: The load that the array does not cover.
      - name: limit_kw
        description: >-
          The most that the array may give under the export limit, beside this load and battery.
      - name: is_discharging
        description: The battery discharges in this interval and the one before.
