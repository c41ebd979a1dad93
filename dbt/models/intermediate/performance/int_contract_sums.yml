models:
  - name: int_contract_sums
    description: >-
      For plants with a contract or exclusions, the sums of a day over the intervals that have one
      event, or none, and the same flags.
    columns:
      - name: run_device_id
        description: "The device of the run in int_event_runs, or null outside any."
      - {name: is_excluded, description: "{{ doc('int_is_excluded') }}"}
      - {name: is_above_threshold, description: "{{ doc('int_is_above_threshold') }}"}
      - {name: energy_kwh, description: "{{ doc('int_energy_kwh') }}"}
      - {name: paired_kwh, description: "{{ doc('int_paired_kwh') }}"}
      - {name: corrected_paired_kwh, description: "{{ doc('int_corrected_paired_kwh') }}"}
      - {name: modelled_energy_kwh, description: "{{ doc('int_modelled_energy_kwh') }}"}
      - name: run_from_s
        description: With run_device_id, the row of int_event_runs; null outside events.
      - name: is_at_limit
        description: The device was held by a set-point or the export limit.
      - name: sunlit_hours
        description: Hours, weighted by the devices' share of the plant.
      - name: theoretical_kwh
        description: The DC rating times the irradiation, where paired_kwh was measured with it.
      - name: warmed_kwh
        description: The same where the module temperature is known too, as is corrected_paired_kwh.
      - name: degree_kwh
        description: warmed_kwh times that temperature.
      - name: model_kwh
        description: >-
          The devices' share of model_power, where modelled_energy_kwh was measured with it.
